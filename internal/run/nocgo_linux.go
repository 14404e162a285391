//go:build !cgo

package run

const linksC = false
