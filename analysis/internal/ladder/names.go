package ladder

import (
	"maps"
	"slices"

	"github.com/invar/invar/system"
)

// The names of the pieces that several steps share.
const (
	slicing     = "slicing"
	congruences = "congruences"
	carried     = "carried-rows"
	steady      = "steady-rows"
	octagons    = "octagons"
	hulls       = "hull-rows"
)

// The names of the steps that a large C program takes too, or alone.
const (
	RandomRuns = "random-runs"
	Ranges     = "ranges"
	Slices     = "slices"
)

// renamed gives the present name of each step that a release knew by another.
var renamed = map[string]string{"clauses": "pdr", "unrolling": "bmc", "peeling": "first-iteration"}

// removed lists the steps and pieces that only earlier releases have.
var removed = []string{"flags", "phases"}

// Names returns the names of the steps and pieces that can be left out.
func Names() []string {
	names := []string{slicing, congruences, carried, steady, octagons, hulls, userHints, Slices}
	for _, s := range slices.Concat[stage](stagesOf(&system.System{})) {
		names = append(names, s.name)
	}
	return names
}

// FormerNames returns the names from earlier releases, which stored commands and
// configs may still use.
func FormerNames() []string {
	return append(slices.Sorted(maps.Keys(renamed)), removed...)
}

// presentNames replaces the former names of steps.
func presentNames(names []string) []string {
	names = slices.Clone(names)
	for i, name := range names {
		if present, ok := renamed[name]; ok {
			names[i] = present
		}
	}
	return names
}
