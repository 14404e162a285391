//go:build cgo

package run

// linksC tells that the process's threads may be those of the C library.
const linksC = true
