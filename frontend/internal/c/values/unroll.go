package values

import (
	"math"

	"github.com/invar/invar/logic"
)

// leastEffort lets the shortest loops be unrolled wherever they stand.
const leastEffort = 64

// An unrolling decides how far one execution of a loop is followed iteration by iteration.
// That pays most if it gets to the end, so it forecasts from the loop's test whether it will.
// No choice of it is unsound.
type unrolling struct {
	started   int     // the step
	passes    int     // so far
	undecided int     // the passes that some runs have left
	distance  float64 // between the operands of the test, in the last pass
}

// goesOn notes a pass of the loop b, and reports whether another is worth its cost.
func (a *analysis) goesOn(u *unrolling, b *basicBlock, left bool) bool {
	const (
		// A loop whose end is in sight gets so many times the usual steps, and any other with a
		// forecast so many times fewer.
		bonus = 4
		// A loop of fewPasses costs little more than its fixpoint would, so each gets the usual steps.
		fewPasses = 16
		// shortLoop is the steps that a loop whose end is in sight gets wherever it stands.
		shortLoop = 2000
	)
	if u.passes++; left {
		u.undecided++
	}
	spent, closer := a.steps-u.started, u.distance-b.distance
	if u.distance = b.distance; u.passes == 1 {
		closer = 1
	}
	share := func(whole, halvings int) int { return whole >> min(2*a.fixpoints+halvings, 60) }
	allowance := share(a.effort, b.overruns)
	if remaining := b.distance/closer - 1; closer > 0 && b.distance < math.Inf(1) {
		passes, times := float64(u.passes)+remaining, bonus
		if passes <= fewPasses {
			times = fewPasses
		}
		affordable := max(share(times*a.effort, 0), min(a.effort, shortLoop))
		if float64(spent)*passes/float64(u.passes) <= float64(affordable) && (!left || remaining <= fewPasses) {
			return true
		}
		if u.passes > 1 {
			allowance /= bonus
		}
	}
	return spent <= max(leastEffort, allowance) && u.undecided <= share(a.undecided, b.overruns)
}

// distanceOf returns how far apart the operands of a test may be, or infinity.
func distanceOf(test *node) float64 {
	x, y := test.x.last, test.y.last
	r, s := x.Range, y.Range
	if x.kind == pointer && y.kind == pointer && inOneObject(x, y) {
		r, s = x.targets[0].Offset, y.targets[0].Offset
	} else if x.kind != integer || y.kind != integer {
		return math.Inf(1)
	}
	if !r.isNear() || !s.isNear() {
		return math.Inf(1)
	}
	word := func(n logic.Rat) int64 { k, _ := n.Int64(); return k }
	return float64(max(word(r.Hi)-word(s.Lo), word(s.Hi)-word(r.Lo)))
}
