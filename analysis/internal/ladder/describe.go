package ladder

import (
	"context"

	"github.com/invar/invar/smt"
	"github.com/invar/invar/system"
)

// Efforts is how many efforts Describe knows.
const Efforts = 5

// Describe returns inductive invariants that are at least as strong as the known ones, for a
// question that no assertion states. A greater effort, from 0, has more cases. It keeps what it
// has found when ctx ends.
func Describe(ctx context.Context, sys *system.System, solver smt.Solver, known system.Invariants, effort int) (system.Invariants, error) {
	convex := inTurn(boundGuards, iterate("affine"), iterate("congruence"), boundRelations)
	thorough := inTurn(convex, iterate("polyhedra"), boundRelations)
	p := (&setting{solver: solver}).pose(sys, known)
	err := [Efforts]tactic{
		thorough,
		under(thorough, peeled),
		under(thorough, byCases(byBranches)),
		under(convex, byValues),
		under(thorough, byCases(byBranches, byEarlier), peeled),
	}[effort](ctx, p)
	return p.known, err
}
