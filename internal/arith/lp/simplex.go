package lp

import (
	"context"

	"github.com/invar/invar/internal/run/work"
	"github.com/invar/invar/logic"
)

// A Status says how a linear program came out.
type Status uint8

// The outcomes.
const (
	Optimal Status = iota
	Unbounded
	Infeasible
)

// A Solution is the outcome of Maximize. Its slices are valid until the next
// solve.
type Solution struct {
	Status Status
	// Value is the optimum. With strict bounds, Value.Real is the supremum.
	Value Value
	// Duals prove the optimum: they sum to the objective, and each of their
	// variables is at the bound that Entry.Side names.
	Duals []Entry
	// Ray is a direction in which an unbounded objective grows for ever.
	Ray []Entry
}

// blandThreshold is the number of pivots without certain progress after which both
// phases follow Bland's rule, which cannot cycle.
const blandThreshold = 40

// entriesPerUnit is how many entries can be updated in one unit of work.
const entriesPerUnit = 16

// charge spends the work done since the last call.
func (t *Tableau) charge(ctx context.Context) error {
	units := t.effort / entriesPerUnit
	t.effort %= entriesPerUnit
	return work.Spend(ctx, units)
}

// Feasible looks for values within all bounds. If there are none, Conflict
// says why. The only error is the context's.
func (t *Tableau) Feasible(ctx context.Context) (bool, error) {
	defer t.checkIntegrity()
	t.goal = t.goal[:0]
	if !t.placeNonBasic() {
		return false, nil
	}
	for pivots := 0; ; pivots++ {
		v, side, found := t.leastBroken()
		if !found {
			return true, nil
		}
		if err := t.charge(ctx); err != nil {
			return false, err
		}
		r := t.vars[v].row
		entering, found := t.enteringToRepair(r, side, pivots > blandThreshold+len(t.rows))
		if !found {
			t.explain(r, side)
			return false, nil
		}
		t.retire(entering.Var)
		t.shift(entering.Var, t.vars[v].bounds[side].Value.sub(t.vars[v].value).Scale(entering.Coeff.Inv()))
		t.pivot(r, entering.Var)
		t.suspect(entering.Var)
	}
}

// Conflict returns Farkas's proof of the last infeasibility: entries that sum
// to 0 identically, and to less than 0 with each variable at the bound that
// Entry.Side names. It is valid until the next solve.
func (t *Tableau) Conflict() []Entry { return t.conflict }

// placeNonBasic moves the non-basic variables within their bounds. It fails if
// the bounds of some variable cross.
func (t *Tableau) placeNonBasic() bool {
	for _, v := range t.suspects {
		x := &t.vars[v]
		if lower, upper := x.bounds[Lower], x.bounds[Upper]; lower.Finite && upper.Finite && lower.Value.Cmp(upper.Value) > 0 {
			t.conflict = append(t.conflict[:0], Entry{v, one}, Entry{v, one.Neg()})
			return false
		}
		if x.row == nonBasic {
			if side, broken := t.brokenBound(v); broken {
				t.shift(v, x.bounds[side].Value.sub(x.value))
			}
		}
	}
	return true
}

func (t *Tableau) brokenBound(v Var) (Side, bool) {
	x := &t.vars[v]
	for side := Lower; side <= Upper; side++ {
		if b := &x.bounds[side]; b.Finite && side.Beyond(x.value, b.Value) {
			return side, true
		}
	}
	return Lower, false
}

// leastBroken returns the first variable that breaks a bound, and clears the
// suspects that do not.
func (t *Tableau) leastBroken() (least Var, side Side, found bool) {
	remaining := t.suspects[:0]
	for _, v := range t.suspects {
		s, broken := t.brokenBound(v)
		if t.vars[v].suspect = broken; broken {
			remaining = append(remaining, v)
			if !found || v < least {
				least, side, found = v, s, true
			}
		}
	}
	t.suspects = remaining
	return least, side, found
}

// hasRoom reports whether v can move towards the given side.
func (t *Tableau) hasRoom(v Var, side Side) bool {
	x := &t.vars[v]
	return !x.bounds[side].Finite || x.value.Cmp(x.bounds[side].Value) != 0
}

// enteringToRepair picks a variable that can bring the basic variable of row r back
// from beyond the given side: the first, or else the one in the fewest rows,
// which keeps the tableau sparse.
func (t *Tableau) enteringToRepair(r int32, broken Side, first bool) (best Entry, found bool) {
	for _, e := range t.rows[r].entries {
		towards := e.Side()
		if broken == Upper {
			towards = towards.Opposite()
		}
		if t.hasRoom(e.Var, towards) && (!found || len(t.vars[e.Var].column) < len(t.vars[best.Var].column)) {
			if best, found = e, true; first {
				break
			}
		}
	}
	return best, found
}

func (t *Tableau) explain(r int32, broken Side) {
	t.conflict = append(append(t.conflict[:0], Entry{t.rows[r].basic, one.Neg()}), t.rows[r].entries...)
	if broken == Upper {
		for i := range t.conflict {
			t.conflict[i].Coeff = t.conflict[i].Coeff.Neg()
		}
	}
}

// Maximize finds the greatest value of the objective. The only error is the
// context's.
func (t *Tableau) Maximize(ctx context.Context, objective []Entry) (Solution, error) {
	if t.Counts != nil {
		t.Counts.Problems++
	}
	t.effort += entriesPerUnit
	if feasible, err := t.Feasible(ctx); !feasible {
		return Solution{Status: Infeasible}, err
	}
	defer t.checkIntegrity()
	t.goal = t.expand(t.goal, objective)
	for stalled := 0; ; {
		entering, found := t.enteringToImprove(stalled > blandThreshold)
		if !found {
			t.show(ctx)
			return Solution{Status: Optimal, Value: t.valueOf(t.goal), Duals: t.goal}, nil
		}
		if err := t.charge(ctx); err != nil {
			return Solution{}, err
		}
		direction := logic.Integer(int64(entering.Coeff.Sign()))
		distance, blocking := t.ratioTest(Entry{entering.Var, direction})
		if !distance.Finite {
			return Solution{Status: Unbounded, Ray: t.ray(entering.Var, direction)}, nil
		}
		if stalled++; distance.Value != (Value{}) {
			stalled = 0
		}
		t.shift(entering.Var, distance.Value.Scale(direction))
		if blocking != noRow {
			t.pivot(blocking, entering.Var)
		}
	}
}

// enteringToImprove picks a variable that can raise the goal: the first, or else the
// one with the largest coefficient.
func (t *Tableau) enteringToImprove(first bool) (best Entry, found bool) {
	for _, e := range t.goal {
		if t.hasRoom(e.Var, e.Side()) && (!found || e.Coeff.Abs().Cmp(best.Coeff.Abs()) > 0) {
			if best, found = e, true; first {
				break
			}
		}
	}
	return best, found
}

// ratioTest returns how far move.Var can go in the direction move.Coeff, and
// the row that stops it: noRow for its own bound, else that of the first
// variable to reach one.
func (t *Tableau) ratioTest(move Entry) (distance Bound, blocking int32) {
	room := func(rate Entry) Bound {
		x := &t.vars[rate.Var]
		b := &x.bounds[rate.Side()]
		if !b.Finite {
			return Bound{}
		}
		return At(b.Value.sub(x.value).Scale(rate.Coeff.Inv()))
	}
	distance, blocking = room(move), noRow
	for _, r := range t.vars[move.Var].column {
		basic := t.rows[r].basic
		d := room(Entry{basic, t.coeff(r, move.Var).Mul(move.Coeff)})
		if !d.Finite {
			continue
		}
		c := d.Value.Cmp(distance.Value)
		if !distance.Finite || c < 0 || c == 0 && blocking != noRow && basic < t.rows[blocking].basic {
			distance, blocking = d, r
		}
	}
	return distance, blocking
}

func (t *Tableau) ray(v Var, direction logic.Rat) []Entry {
	ray := []Entry{{v, direction}}
	for _, r := range t.vars[v].column {
		ray = append(ray, Entry{t.rows[r].basic, t.coeff(r, v).Mul(direction)})
	}
	return ray
}
