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
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/invar/invar/frontend/internal/assume"
	"github.com/invar/invar/frontend/internal/c/encode"
	"github.com/invar/invar/frontend/internal/c/lower"
	"github.com/invar/invar/frontend/internal/c/preprocess"
	"github.com/invar/invar/frontend/internal/c/syntax"
	"github.com/invar/invar/internal/syntax/csource"
	"github.com/invar/invar/system"
)

// Options say how to read a program.
type Options struct {
	// AllPoints adds a location before every statement. No rule leaves such a
	// location, so the invariants of the others do not change.
	AllPoints bool
	// Entry names the function where runs start; main, if it is empty.
	Entry string
	// Checks are the kinds of assertion to add.
	Checks lower.Checks
	// Floats says what proofs take floats for.
	Floats Floats
	// MallocSucceeds says that no allocation fails.
	MallocSucceeds bool
	// Property, if it is not nil, is checked in place of the program's own assertions.
	Property *csource.Property
	// Assume holds at loops, or at the entry as soon as its variables are declared.
	// Real runs keep to all of it. The rules keep to what holds at loops only after
	// assume.Restrict.
	Assume []assume.Assumption
	// Sketch says when the System is to be an encode.Sketch. It never is with AllPoints,
	// or with assumptions at loops.
	Sketch When
}

// Floats is a meaning of the floating types.
type Floats uint8

// The meanings.
const (
	Reals Floats = iota
	IEEE
	// Both is Reals, in a System that can be asked for the one of IEEE.
	Both
)

// When is a condition on a program.
type When uint8

// The conditions.
const (
	Never When = iota
	IfLarge
	Always
)

// A Unit is a C file, and how it is compiled.
type Unit = syntax.Unit

// Parse returns the System of the program that units are linked to. They agree on
// the data model. A fault in the program is a *source.Error.
func Parse(ctx context.Context, units []Unit, opts Options) (*system.System, error) {
	files, err := Read(ctx, units)
	if err != nil {
		return nil, err
	}
	return Link(ctx, files, opts)
}

// Link is the second half of Parse.
func Link(ctx context.Context, files []*syntax.File, opts Options) (*system.System, error) {
	var atEntry, atLoops []assume.Assumption
	for _, a := range opts.Assume {
		if a.AtEntry() {
			atEntry = append(atEntry, a)
		} else {
			atLoops = append(atLoops, a)
		}
	}
	program, err := lower.Program(ctx, files, lower.Options{
		AllPoints:      opts.AllPoints,
		Entry:          cmp.Or(opts.Entry, "main"),
		Assume:         atEntry,
		Checks:         opts.Checks,
		MallocSucceeds: opts.MallocSucceeds,
		Property:       opts.Property,
		Restricted:     len(opts.Assume) > 0,
	})
	if err != nil {
		return nil, err
	}
	program.Rounds = opts.Floats == IEEE
	if len(atLoops) == 0 && !opts.AllPoints && (opts.Sketch == Always || opts.Sketch == IfLarge && encode.IsLarge(program)) {
		program.Rounds = opts.Floats != Reals // no fact of a sketch rests on reals
		return sketchOf(ctx, program)
	}
	sys, err := rulesOf(ctx, program, atLoops)
	if err == nil && opts.Floats == Both {
		r := sys.Program.(*runnable)
		r.mayRound, r.assumed, r.atLoops = true, opts.Assume, atLoops
	}
	return sys, err
}

// Read is the first half of Parse: it parses units, on all cores.
// Its error is that of the first with a fault.
func Read(ctx context.Context, units []Unit) ([]*syntax.File, error) {
	files, faults := make([]*syntax.File, len(units)), make([]error, len(units))
	var headers preprocess.Cache
	var taken atomic.Int64
	parse := func() {
		for i := int(taken.Add(1) - 1); i < len(units); i = int(taken.Add(1) - 1) {
			unit := units[i]
			unit.Cache = &headers
			files[i], faults[i] = syntax.Parse(ctx, unit)
		}
	}
	var others sync.WaitGroup
	for range min(len(units), runtime.GOMAXPROCS(0)) - 1 {
		others.Go(parse)
	}
	parse()
	others.Wait()
	return files, cmp.Or(faults...)
}
