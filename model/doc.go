// Package model describes a random-access scenario: how users repeat or code
// their packets, at which powers they send, and what the receiver can decode.
//
// A [Scenario] is plain data. Take one from [Scheme] or write it as a literal, and
// hand it to package theory, sim or evolve, each of which validates it. [Fields]
// lists its parts as the command line and files name them.
package model
