package smt

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/invar/invar/logic"
	"github.com/invar/invar/smt/internal/builtin"
)

var (
	// Within quickBudget the built-in solver is seldom slower than a real one.
	quickBudget = builtin.Budget{Conflicts: 20_000, Branches: 200}
	fullBudget  = builtin.Budget{Conflicts: 100_000, Branches: 2_000}
)

// inProcess is the built-in solver. It keeps a circuit for each of the last
// few first facts, so that an engine can go round its rules and find each one
// still encoded.
type inProcess struct {
	budget   builtin.Budget
	isLast   bool       // no other solver takes what it gives up, so it tries harder the next time
	circuits []*circuit // the last used last
}

type circuit struct {
	key         *logic.Formula
	solver      *builtin.Solver
	limit       int // the size beyond which it is mostly garbage; 0 to start afresh
	exhaustions int // how often in a row the budget ran out
}

func (b *inProcess) circuit(facts []*logic.Formula) *circuit {
	var key *logic.Formula
	if len(facts) > 0 {
		key = facts[0]
	}
	at := slices.IndexFunc(b.circuits, func(c *circuit) bool { return c.key == key })
	if at < 0 {
		at = b.vacate()
		*b.circuits[at] = circuit{key: key, solver: b.circuits[at].solver}
	}
	c := b.circuits[at]
	b.circuits = append(slices.Delete(b.circuits, at, at+1), c)
	return c
}

// vacate returns the place for a new circuit. Encoding a small one again costs
// less than fresh memory does, so only a few of those are kept.
func (b *inProcess) vacate() int {
	const kept, keptSmall, smallSize = 32, 6, 200
	small := 0
	for at, c := range slices.Backward(b.circuits) {
		if c.solver.Size() <= smallSize {
			if small++; small == keptSmall {
				return at
			}
		}
	}
	if len(b.circuits) == kept { // its memory goes too, or each would come to hold that of the largest
		b.circuits = slices.Delete(b.circuits, 0, 1)
	}
	b.circuits = append(b.circuits, &circuit{solver: &builtin.Solver{}})
	return len(b.circuits) - 1
}

func (b *inProcess) check(ctx context.Context, q query) (logic.Model, []int, error) {
	facts, assumptions := q.facts, q.assumptions
	c := b.circuit(facts)
	fresh := c.limit == 0 || c.solver.Size() > c.limit
	if fresh {
		c.solver.Reset(c.limit > 0)
	}
	budget := b.budget
	if b.isLast { // the clauses that it learns stay in memory, which limits the growth
		budget.Conflicts <<= min(c.exhaustions, 3)
	}
	model, core, err := c.solver.Check(ctx, slices.Concat(facts, assumptions), budget)
	if fresh {
		c.limit = 3*c.solver.Size() + 200
	}
	if errors.Is(err, builtin.ErrBudget) {
		c.limit = 0
		c.exhaustions++
		return nil, nil, fmt.Errorf("solver \"builtin\" %w within its budget", ErrUnknown)
	}
	if err == nil {
		c.exhaustions = 0
	}
	if model != nil && !model.Holds(logic.And(slices.Concat(facts, assumptions)...)) {
		return nil, nil, &Failure{"builtin", "gave a model that does not satisfy the query"}
	}
	if err := q.verify("builtin", model); err != nil {
		return nil, nil, err
	}
	core = slices.DeleteFunc(core, func(i int) bool { return i < len(facts) })
	for k := range core {
		core[k] -= len(facts)
	}
	return model, core, err
}

func (*inProcess) identity() (name, version string) { return "builtin", "" }
func (*inProcess) close()                           {}
