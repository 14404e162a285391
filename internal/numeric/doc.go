// Package numeric has the small mathematics that gonum lacks: functions that give
// the same bits on every processor, roots and minima within a bracket, orderings,
// and subspaces of GF(2)⁴.
package numeric
