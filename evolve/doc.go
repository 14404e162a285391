// Package evolve searches for the best design: the degrees or codes Λ, the shares Δ
// of the power levels and, if asked, the powers themselves.
//
// A [Problem] says what is held, what is limited and what the receiver is.
// [Optimize] answers it with a [Design], and [Tradeoff] does so for a list of power
// budgets. [Objective] offers the long-frame problem to other optimisers.
//
// The search starts with differential evolution, which hands each generation to the back
// end as one batch. For long frames the fitness is density evolution; a beam search then
// moves the powers, and linear programming fits Λ and Δ to them.
// For frames of a given length it is simulation, and
// the answer is confirmed on frames that had no part in choosing it.
package evolve
