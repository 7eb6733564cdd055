// Package strategy finds fixpoints in templates without widening.
package strategy

import (
	"slices"
	"time"

	"github.com/invar/invar/domains"
	"github.com/invar/invar/smt"
	"github.com/invar/invar/system"
)

// A Problem asks for bounds on the rows of each location's template.
type Problem struct {
	System    *system.System
	Templates map[*system.Location]domains.Template
	// Known holds inductive invariants that the bounds may rely on.
	Known  system.Invariants
	Solver smt.Solver
	// Grace is how long an engine may go on after its context is done, to
	// save what it can of an unfinished iteration.
	Grace time.Duration
}

// A Solution is inductive together with what the problem knew, even if the
// engine was cut short.
type Solution struct {
	Bounds map[*system.Location]domains.Bounds
	// Least says that the bounds are the least inductive ones over Real
	// variables, and over Int at most those of the rational relaxation.
	Least bool
	// Interruption is why the engine stopped early: the context's error, or
	// the solver's. It is nil if it did not.
	Interruption error
	Stats        Stats
}

// unsolved returns the Solution of an engine that was stopped before it began.
func unsolved(p Problem, cause error) Solution {
	s := Solution{Bounds: make(map[*system.Location]domains.Bounds, len(p.System.Locations)), Interruption: cause}
	for _, l := range p.System.Locations {
		rows := p.Templates[l]
		s.Bounds[l] = domains.Bounds{Rows: rows, Values: slices.Repeat([]domains.Bound{domains.Infinite(1)}, len(rows))}
	}
	return s
}

// Stats counts an engine's work.
type Stats struct {
	Improvements, LPs, Pivots int
	Policies                  int // whose least fixpoint was computed
	Nodes                     int // of branch and bound
	// Optimal says whether branch and bound finished. It is nil if there was none.
	Optimal *bool
}

// Invariants returns the bounds as formulas.
func (s Solution) Invariants() system.Invariants {
	inv := make(system.Invariants, len(s.Bounds))
	for l, b := range s.Bounds {
		inv[l] = b.Formula()
	}
	return inv
}
