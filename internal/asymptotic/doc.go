// Package asymptotic has the parts of density evolution that analysis, searches
// and back ends share: the slot's side, the user's side and the threshold search.
package asymptotic
