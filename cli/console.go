package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// console is stderr, shared by messages and the progress bar. Failures to write
// to it are ignored, since there is nowhere left to report them.
type console struct {
	out  io.Writer
	lock sync.Mutex
	bar  *progressbar.ProgressBar
}

func (c *console) say(text string) {
	c.clear()
	c.lock.Lock()
	defer c.lock.Unlock()
	// Text from a file must not steer the terminal.
	_, _ = fmt.Fprintln(c.out, strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text))
}

func (c *console) clear() {
	c.lock.Lock()
	defer c.lock.Unlock()
	if c.bar != nil {
		_ = c.bar.Clear()
	}
}

// progress returns a function that shows the share of the work that is done: as a
// bar on a terminal, or as lines for a program that asks for them. Otherwise it returns nil.
func (c *console) progress(title string) func(done float64) {
	if os.Getenv("IRSAPC_PROGRESS") == "lines" {
		return c.progressLines(title)
	}
	if file, isFile := c.out.(*os.File); isFile && term.IsTerminal(int(file.Fd())) {
		return c.progressBar(title)
	}
	return nil
}

func (c *console) progressLines(title string) func(done float64) {
	var last time.Time
	return func(done float64) {
		c.lock.Lock()
		defer c.lock.Unlock()
		if time.Since(last) >= 200*time.Millisecond {
			last = time.Now()
			_, _ = fmt.Fprintf(c.out, "irsapc-progress: %.4f %s\n", done, title)
		}
	}
}

// progressBar shows a bar once the work has taken half a second.
func (c *console) progressBar(title string) func(done float64) {
	const steps = 1000
	start, shown := time.Now(), 0
	return func(done float64) {
		c.lock.Lock()
		defer c.lock.Unlock()
		if time.Since(start) < 500*time.Millisecond {
			return
		}
		if c.bar == nil {
			c.bar = progressbar.NewOptions(steps, progressbar.OptionSetWriter(c.out), progressbar.OptionSetPredictTime(false),
				progressbar.OptionSetElapsedTime(false), progressbar.OptionSetWidth(20), progressbar.OptionThrottle(100*time.Millisecond))
		}
		shown = max(shown, min(int(done*steps), steps-1))
		_ = c.bar.Set(shown)
		// The bar redraws itself only at whole per cents, which in a long run are minutes apart.
		elapsed := time.Since(start).Seconds()
		left := time.Duration(min(elapsed*(1-done)/done, 1e9)) * time.Second
		c.bar.Describe(fmt.Sprintf("%s for %v, about %v left", title, time.Duration(elapsed)*time.Second, left))
	}
}
