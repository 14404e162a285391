// Package run carries a long computation: it spreads tasks over threads, cuts
// frames into short calls, and keeps a journal from which a killed run goes on.
package run
