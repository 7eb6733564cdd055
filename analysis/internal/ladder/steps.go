package ladder

import (
	"context"
	"slices"

	"github.com/invar/invar/analysis/internal/hint"
	"github.com/invar/invar/analysis/internal/modes"
	"github.com/invar/invar/system"
)

// A step is one way to decide assertions.
type step struct {
	name string
	// share is its budget as a multiple of the round's.
	share int
	// minimum is its first budget, if that is to be more than its share. A step
	// that starts afresh each time waits until its share has caught up.
	minimum int
	try     move
}

// A move advances a run. It returns nil when more work would not help.
type move func(context.Context, *run) error

// A stage is a list of steps that always run in order, on one core.
type stage []step

// describes reports whether s is taken for a System without assertions.
func (s step) describes() bool {
	return slices.Contains([]string{"bounds", "equalities", userHints, "relations", "recurrences", "polynomials"}, s.name)
}

// stagesOf lists the steps, the cheapest first. The lower stage finds the facts on
// which the others build, and the upper stage can run beside the middle one.
func stagesOf(original *system.System) (lower, middle, upper stage) {
	var (
		equalities = inTurn(iterate("affine"), optional(congruences, iterate("congruence")))
		convex     = inTurn(equalities, boundRelations)
		polyhedra  = inTurn(iterate("polyhedra"), boundRelations)
		thorough   = inTurn(convex, optional(hulls, polyhedra))
	)
	// The first steps are nearly always worth finishing, whatever the size.
	size := 1 + len(original.Rules)/50
	facts := func(name string, minimum int, t tactic) step { return step{name, 1, minimum * size, onSlice(t, false)} }
	cases := func(name string, t tactic) step { return step{name, 1, 8_000, onSlice(t, true)} }

	bounds := facts("bounds", 200_000, boundGuards)
	if original.Language == system.C {
		bounds.try = boundAll
	}
	searching, guessing, relating := 3, 3, 30_000
	if isWide(original) {
		searching, guessing, relating = 30, 260, 3_000
	}
	lower = stage{
		{"recurrences", 1000, 0, boundRecurrences()},
		bounds,
		facts("equalities", 100_000, equalities),
		facts("relations", relating, boundRelations),
		{RandomRuns, 1, 0, randomRuns()},
		segmentStep(original),
		{Ranges, 6, 0, deepen},
		polynomialStep(original),
		{"products", 1, 20_000, linearise(convex)},
	}
	if len(hint.Of(original)) > 0 {
		lower = slices.Insert(lower, 2, step{userHints, 1, 100_000 * size, useHints})
	}
	middle = stage{{"pdr", 2 * searching, 0, patient(pdrSearch())}, {"modes", 16 * searching, 0, patient(modeSearch())}}
	upper = stage{
		cases("first-iteration", under(thorough, peeled)),
		cases("branches", under(thorough, byCases(byBranches))),
		{"bmc", searching/2 + 1, 0, bmcSearch()},
		cases("premises", under(thorough, byCases(byPremises, byEarlier))),
		cases("values", under(convex, byValues)),
		cases("residues", under(thorough, byCases(byResidues, byBranches, byFlags))),
		{"backwards", guessing, 0, gradual(patient(backwardSearch()), 2*searching*firstBudget)},
	}
	return lower, middle, upper
}

// isWide reports whether cases would explode at some location, so that the searches
// should get most of the work.
func isWide(sys *system.System) bool {
	const mostSteering, mostVars = 5, 30
	return slices.ContainsFunc(sys.Locations, func(l *system.Location) bool { return len(l.Vars) > mostVars }) ||
		modes.Steering(sys) > mostSteering
}
