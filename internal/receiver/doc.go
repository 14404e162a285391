// Package receiver holds the one capture rule that theory and simulation share.
package receiver
