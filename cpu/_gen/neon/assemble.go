package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
)

// register stands for a register until allocate gives it a number. It is in use from
// instruction first to instruction last.
type register struct {
	isVector    bool
	first, last int
	number      int
}

// An operand of either kind is formatted as the number of its register.
type (
	general struct{ *register }
	vector  struct{ *register }
	operand interface{ held() *register }
)

func (r *register) held() *register { return r }
func (r *register) String() string  { return fmt.Sprint(r.number) }

type instruction struct {
	armSyntax bool
	format    string
	operands  []any
}

// function is a kernel.
type function struct {
	name, signature string
	offsets         map[string]int // of the parameters and of "ret"
	argumentBytes   int
	code            []instruction
	registers       []*register // in the order of their first use
}

// functions holds the kernels, and current is the one being written.
var (
	functions []*function
	current   *function
)

func newGeneral() general { return general{&register{first: -1}} }
func newVector() vector   { return vector{&register{first: -1, isVector: true}} }

// emit adds an instruction in Go's syntax, with the destination last.
func emit(format string, operands ...any) { current.add(instruction{false, format, operands}) }

// arm adds an instruction in Arm's syntax, with the destination first.
func arm(format string, operands ...any) { current.add(instruction{true, format, operands}) }

func (f *function) add(in instruction) {
	for _, o := range in.operands {
		if o, isRegister := o.(operand); isRegister {
			r := o.held()
			if r.first < 0 {
				r.first, f.registers = len(f.code), append(f.registers, r)
			}
			r.last = len(f.code)
		}
	}
	f.code = append(f.code, in)
}

// closeLoop keeps what was set before a loop, and is used in it, up to its end.
func (f *function) closeLoop(start int) {
	for _, r := range f.registers {
		if r.first < start && r.last >= start {
			r.last = len(f.code)
		}
	}
}

// Only R0 to R15 are handed out. The linker, the system (R18) and Go have uses for most others.
const generalRegisters, vectorRegisters = 16, 32

// allocate gives each register the lowest number that is free at its first use.
func (f *function) allocate() error {
	holders := map[bool][]*register{false: make([]*register, generalRegisters), true: make([]*register, vectorRegisters)}
	for _, r := range f.registers {
		r.number = slices.IndexFunc(holders[r.isVector], func(holder *register) bool { return holder == nil || holder.last < r.first })
		if r.number < 0 {
			return fmt.Errorf("no register is free for %q", f.code[r.first].format)
		}
		holders[r.isVector][r.number] = r
	}
	return nil
}

// assemble returns the function in Go's assembly.
func (f *function) assemble(assembler string) (string, error) {
	if err := f.allocate(); err != nil {
		return "", err
	}
	var lines, foreign []string
	for _, in := range f.code {
		line := fmt.Sprintf(in.format, in.operands...)
		if lines = append(lines, line); in.armSyntax {
			foreign = append(foreign, line)
		}
	}
	words, err := encode(assembler, foreign)
	if err != nil {
		return "", err
	}
	var text strings.Builder
	fmt.Fprintf(&text, "\n// func %s%s\nTEXT ·%[1]s(SB), NOSPLIT, $0-%[3]d\n", f.name, f.signature, f.argumentBytes)
	for i, line := range lines {
		if f.code[i].armSyntax {
			line, words = words[0], words[1:]
		}
		if !strings.HasSuffix(line, ":") {
			line = "\t" + line
		}
		text.WriteString(line + "\n")
	}
	return text.String(), nil
}

var encoding = regexp.MustCompile(`(\S+)\t(.*\S)\s+// encoding: \[0x(..),0x(..),0x(..),0x(..)\]`)

// encode returns a WORD for each instruction in Arm's syntax.
func encode(assembler string, instructions []string) (words []string, err error) {
	command := exec.Command(assembler, "-triple=aarch64", "-show-encoding")
	command.Stdin, command.Stderr = strings.NewReader(strings.Join(instructions, "\n")), os.Stderr
	listing, err := command.Output()
	if err != nil {
		return nil, err
	}
	for line := range strings.Lines(string(listing)) {
		if match := encoding.FindStringSubmatchIndex(line); match != nil {
			words = append(words, string(encoding.ExpandString(nil, "WORD $$0x$6$5$4$3 // $1 $2", line, match)))
		}
	}
	if len(words) != len(instructions) {
		return nil, errors.New(assembler + " did not list one word for each instruction")
	}
	return words, nil
}
