// Package c reads a C program as a System, in three steps:
//
//	text → syntax → tree → lower → ir.Program → encode → System
//
// Package lower knows C and keeps its concrete meaning. Package encode knows
// logic, and makes every approximation. What a run could reach and lower cannot
// express, it refuses by name and position. Package interpret runs the
// ir.Program, which alone can show that an assertion fails.
package c

import (
	"cmp"
	"context"

	"github.com/invar/invar/frontend/internal/assume"
	"github.com/invar/invar/frontend/internal/c/encode"
	"github.com/invar/invar/frontend/internal/c/lower"
	"github.com/invar/invar/frontend/internal/c/syntax"
	"github.com/invar/invar/system"
)

// Options say how to read a program.
type Options struct {
	// AllPoints adds a location before every statement. No rule leaves such a
	// location, so the invariants of the others do not change.
	AllPoints bool
	// Entry names the function where runs start; main, if it is empty.
	Entry string
	// ILP32 gives long and pointers 32 bits, not 64.
	ILP32 bool
	// CheckOverflow, CheckBounds and CheckDivision add an assertion for each
	// signed operation, index into an array of known size, and divisor.
	CheckOverflow, CheckBounds, CheckDivision bool
	// IncludeDirs and Defines are a compiler's -I and -D.
	IncludeDirs, Defines []string
	// Assume holds at loops, or at the entry as soon as its variables are declared.
	// Real runs keep to all of it. The rules keep to what holds at loops only after
	// assume.Restrict.
	Assume []assume.Assumption
	// Recoded says that the file was not UTF-8 before it was decoded.
	Recoded bool
}

// Parse returns the System of the program text, which is UTF-8 with \n for line
// ends. A fault in the program is a *source.Error.
func Parse(ctx context.Context, file string, text []byte, opts Options) (*system.System, error) {
	tree, err := syntax.Parse(ctx, file, text, syntax.Options{ILP32: opts.ILP32, IncludeDirs: opts.IncludeDirs, Defines: opts.Defines, Recoded: opts.Recoded})
	if err != nil {
		return nil, err
	}
	var atEntry, atLoops []assume.Assumption
	for _, a := range opts.Assume {
		if a.AtEntry() {
			atEntry = append(atEntry, a)
		} else {
			atLoops = append(atLoops, a)
		}
	}
	program, err := lower.Program(ctx, tree, lower.Options{
		AllPoints:     opts.AllPoints,
		Entry:         cmp.Or(opts.Entry, "main"),
		ILP32:         opts.ILP32,
		Assume:        atEntry,
		CheckOverflow: opts.CheckOverflow,
		CheckBounds:   opts.CheckBounds,
		CheckDivision: opts.CheckDivision,
	})
	if err != nil {
		return nil, err
	}
	sys, inputs, outliner, err := encode.System(ctx, program, atLoops)
	if err != nil {
		return nil, err
	}
	sys.Program = newRunnable(program, inputs, outliner)
	return sys, nil
}
