// Package asymptotic has the parts of density evolution that analysis, searches
// and back ends share.
//
// The slot's side is a [SlotModel]: given what is in a slot, the chance that a replica
// stays undecoded. [NewLink] picks the model that suits a receiver and channel: counted
// on a decision diagram, faded in closed form, or binned on a grid of powers. The
// user's side is [Senders]. [Link.Curve] joins the two into the fixed points at all
// loads, from which threshold, loss and capacity follow.
//
// Where the slot's side is a polynomial, a [Recursion] is the same threshold search in
// the form that back ends run in batches.
package asymptotic
