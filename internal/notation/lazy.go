package notation

import (
	"regexp"
	"sync"
)

// lazy compiles a regular expression at its first use, since a command needs few of them.
func lazy(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}
