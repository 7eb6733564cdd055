package values

import (
	"math"
	"slices"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/internal/run/work"
	"github.com/invar/invar/logic"
)

// A walk takes states through one call of a function, block by block in their order.
type walk struct {
	*analysis
	fn      *function
	pending [][]*state // at the start of each block
	// first and last are the blocks of the innermost loop in hand. What leaves them
	// waits in exits, until the pass is known to count.
	first, last int
	exits       []arrival
	returned    []*state
	// trial is the outermost loop whose invariant is being sought, or nil. A call that cannot
	// come round to it adds nothing to that, and is put off until the last pass.
	trial  *basicBlock
	putOff bool
	// inBody collects the states at body, while its loop is measured.
	body   *ir.Block
	inBody []*state
}

type arrival struct {
	at    int
	state *state
}

func (w *walk) arrive(at int, s *state) {
	if at < w.first || at > w.last {
		w.exits = append(w.exits, arrival{at, s})
	} else {
		w.pending[at] = w.gather(w.pending[at], s, w.fn.blocks[at].flag)
	}
}

func (w *walk) take(at int) []*state {
	states := w.pending[at]
	w.pending[at] = nil
	return states
}

// blocks runs those from one index up to the last of the loop in hand.
func (w *walk) blocks(from int) {
	for i := from; i <= w.last; i++ {
		if last := w.fn.blocks[i].last; last >= 0 {
			w.loop(i)
			i = last
		} else if w.pending[i] != nil {
			w.block(&w.fn.blocks[i], w.take(i))
		}
	}
}

// pass runs the loop at head once, from the given states and any that have jumped
// into it. It returns those that come round, and those that leave.
func (w *walk) pass(head int, states []*state) (again []*state, exits []arrival) {
	first, last, outer := w.first, w.last, w.exits
	w.first, w.last, w.exits = head, w.fn.blocks[head].last, nil
	if states != nil {
		w.block(&w.fn.blocks[head], states)
	}
	w.blocks(head + 1)
	exits = w.exits
	w.first, w.last, w.exits = first, last, outer
	return w.take(head), exits
}

func (w *walk) leave(exits []arrival) {
	for _, e := range exits {
		w.arrive(e.at, e.state)
	}
}

// loop unrolls the loop at head while that is cheap, and finds a fixpoint for the rest.
func (w *walk) loop(head int) {
	b, states, u := &w.fn.blocks[head], w.take(head), unrolling{started: w.steps}
	isEntered := slices.ContainsFunc(w.pending[head:b.last+1], func(states []*state) bool { return states != nil })
	if states != nil && !isEntered && w.hurries() && b.overruns > 1 {
		w.fixpoint(head, w.joinAll(states), 0)
		return
	}
	body, iterations := &w.fn.blocks[bodyOf(b.source).Index], int64(0)
	for states != nil || isEntered {
		var exits []arrival
		visits, overflows := body.visits, w.overflows
		isEntered, b.distance = false, math.Inf(1)
		states, exits = w.pass(head, states)
		if body.visits > visits {
			iterations++
		}
		if w.leave(exits); states == nil {
			// A loop has not ended if its last runs may only have been dropped for overflowing.
			dropped := w.overflows > overflows && (u.undecided > 0 || exits == nil)
			w.noteCount(b.source, logic.Integer(iterations), !dropped)
			return
		}
		if !w.goesOn(&u, b, len(exits) > 0) {
			b.overruns, w.coarse = b.overruns+1, true
			w.fixpoint(head, w.joinAll(states), iterations)
			return
		}
	}
}

// hurries reports whether the code in hand is a trial within nested fixpoints. Each
// pass that a loop takes there multiplies those of the loops within it.
func (a *analysis) hurries() bool { return a.fixpoints >= 2 && !a.recording }

// A seed is the last invariant of a loop, from which the next search can go on while
// the states around it only grow.
type seed struct {
	invariant *state
	ascent    int
	chain     *chain
}

// A widening uses thresholds for guidedRounds, and gives up after mostRounds.
const guidedRounds, mostRounds = 8, 40

// fixpoint takes entry through all further iterations of the loop at head.
//
// The widening may guess as it likes. What counts is the last of its passes, which
// shows that nothing comes round that the invariant lacks. Then entry and what came
// round hold all states at the head too, and the pass from those is recorded.
func (w *walk) fixpoint(head int, entry *state, unrolled int64) {
	recording, context, hurries, ascent := w.recording, w.context, w.hurries(), w.ascent
	w.recording, w.context = false, nil
	w.fixpoints++
	defer func() { w.fixpoints-- }()

	invariant, next := entry.fork(), entry
	b := &w.fn.blocks[head]
	if hurries && b.seed.ascent == ascent && b.seed.chain == w.chain && ascent != 0 && w.recursions == 0 {
		invariant = b.seed.invariant
		w.merge(merger{widens: true}, true, invariant, entry)
	}
	if !hurries || ascent == 0 {
		w.ascents++
		w.ascent = w.ascents
	}
	outer := w.trial
	if outer == nil {
		w.trial, w.putOff = b, false
	}
	var exits []arrival
	for round := 0; ; round++ {
		escaped, depends := len(w.escaped), w.dependsOnEscapes
		var again []*state
		again, exits = w.pass(head, []*state{invariant.fork()})
		if next = entry.fork(); again != nil {
			w.join(next, w.joinAll(again))
		}
		m := merger{widens: round > 0 || hurries, givesUp: round > mostRounds}
		grown := w.merge(m, round < guidedRounds, invariant, next)
		if !grown && (len(w.escaped) == escaped || w.dependsOnEscapes == depends) {
			break
		}
	}
	b.seed, w.ascent = seed{invariant, ascent, w.chain}, ascent
	narrower := !hurries && w.join(next.fork(), invariant)
	if narrower && recording && w.fixpoints == 1 { // narrow once more
		again, _ := w.pass(head, []*state{next})
		next = w.joinAll(append(again, entry))
	}
	if w.trial = outer; narrower || recording || outer == nil && w.putOff {
		w.recording, w.context = recording, context
		if recording && w.counts != nil {
			n, bounded := w.measure(head, entry, next)
			w.noteCount(b.source, n.Add(logic.Integer(unrolled)), bounded)
		}
		exits = w.lastPass(head, next)
	}
	w.recording, w.context = recording, context
	w.leave(exits)
}

// lastPass runs the loop at head from an invariant, and returns what leaves it.
//
// It may name the objects of the heap otherwise than the passes that found the
// invariant. Each naming is sound, but Facts must agree on one. So where those are
// recorded, it goes on until the invariant holds under its own names.
func (w *walk) lastPass(head int, invariant *state) []arrival {
	for round := 0; ; round++ {
		changes := w.heapChanges
		again, exits := w.pass(head, []*state{invariant.fork()})
		if w.context == nil || w.heapChanges == changes || again == nil ||
			!w.merge(merger{widens: round > 0, givesUp: round > mostRounds}, round < guidedRounds, invariant, w.joinAll(again)) {
			return exits
		}
	}
}

// block runs b, and passes states on to its successors.
func (w *walk) block(b *basicBlock, states []*state) {
	w.charge(len(states) * (1 + len(b.actions)))
	if b.visits++; b.source.Point != nil && b.last < 0 {
		w.noteCount(b.source, one, true) // a loop that cannot come round
	}
	for _, s := range states {
		if b.source == w.body {
			w.inBody = w.gather(w.inBody, s.fork(), noFlag)
		}
		w.context.enter(w.analysis, b.source, s)
		for _, act := range b.actions {
			act(s)
		}
		if b.outcome != nil {
			w.split(b, s)
		}
	}
	if b.outcome != nil {
		return
	}
	switch end := b.source.End.(type) {
	case *ir.Call:
		if w.trial != nil && b.earliest > w.trial.source.Index {
			w.putOff = true
			return
		}
		for _, s := range w.call(b, end, states) {
			w.follow(&b.edges[0], s)
		}
	case *ir.Fail:
		if w.recording {
			w.open[end.Assertion] = true
		}
	case *ir.Return:
		// A return lies outside all loops, so no pass that does not count gets here.
		w.returned = append(w.returned, states...)
	case *ir.Goto, *ir.Aside:
		for _, s := range states {
			for i := 1; i < len(b.edges); i++ {
				w.follow(&b.edges[i], s.fork())
			}
			w.follow(&b.edges[0], s)
		}
	case *ir.Branch:
		for _, s := range states {
			w.branch(b, s)
		}
	case *ir.Switch:
		for _, s := range states {
			w.dispatch(b, end, s)
		}
	case *ir.Stop, *ir.Resume:
	default:
		panic("values: unknown terminator")
	}
}

func (w *walk) follow(e *edge, s *state) {
	for _, index := range e.registers {
		s.registers[index] = nil
	}
	if len(e.registers) > 0 {
		s.bypass()
	}
	for _, index := range e.locals {
		w.dangle(s, w.locals[index], false)
	}
	for _, n := range e.skipped {
		w.skipDeclaration(s, n)
	}
	if e.back {
		s.comeRound(e.to)
	}
	w.arrive(e.to, s)
}

// skipDeclaration brings a variable into scope, as it was or uninitialised.
func (a *analysis) skipDeclaration(s *state, n *node) {
	if n.op == opRegister {
		s.setRegister(n.index, join(s.registers[n.index], uninitialised))
		return
	}
	o := a.eval(s, n.x).targets[0].Object
	if b := a.blockOf(s, o); b != nil {
		a.setBlock(s, o, new(merger).mergeBlocks(b, &block{size: b.size, bits: filled(b.bits.size(), uninitialised)}))
	}
}

func (w *walk) branch(b *basicBlock, s *state) {
	cond := b.operands[0]
	outcome := w.eval(s, cond)
	if head := &w.fn.blocks[w.first]; max(b.edges[0].to, b.edges[1].to) > w.last && b.edges[1].fails == nil && math.IsInf(head.distance, 1) {
		head.distance = distanceOf(cond)
	}
	check := b.edges[1].fails
	if w.fixpoints > 0 && !w.recording && (check == nil || check.Check == "bounds") {
		w.learnThresholds(s, cond.x, cond.y.last)
		w.learnThresholds(s, cond.y, cond.x.last)
	}
	switch {
	case outcome == truth:
		w.follow(&b.edges[0], s)
	case outcome == zero:
		w.follow(&b.edges[1], s)
	case check != nil && !w.recording: // a failure counts for nothing in a trial
		if w.assume(s, cond, true) {
			w.follow(&b.edges[0], s)
		}
	default:
		if then := s.fork(); w.assume(then, cond, true) {
			w.follow(&b.edges[0], then)
		}
		if w.assume(s, cond, false) {
			w.follow(&b.edges[1], s)
		}
	}
}

func (w *walk) dispatch(b *basicBlock, end *ir.Switch, s *state) {
	n := b.operands[0]
	rest, open := w.eval(s, n).Range, true
	all := rest
	for i, c := range end.Cases {
		switch {
		case !all.has(c.Value):
		case all.Single():
			w.follow(&b.edges[i], s)
			return
		default:
			if taken := s.fork(); w.refine(taken, n, number(only(c.Value))) {
				w.follow(&b.edges[i], taken)
			}
		}
	}
	for shrunk := !all.Single(); shrunk && open; {
		before := rest
		for _, c := range end.Cases {
			if open {
				rest, open = rest.without(c.Value)
			}
		}
		shrunk = !rest.equal(before)
	}
	if open && w.refine(s, n, number(rest)) {
		w.follow(&b.edges[len(end.Cases)], s)
	}
}

// An interruption is the panic that ends an analysis whose context is done.
type interruption struct{ error }

// charge counts steps, and now and then passes them on to the context.
func (a *analysis) charge(steps int) {
	const stepsPerUnit, stepsPerCharge = 6, 6 << 10
	if a.steps += steps; a.steps-a.charged >= stepsPerCharge {
		if err := work.Spend(a.ctx, (a.steps-a.charged)/stepsPerUnit); err != nil {
			panic(interruption{err})
		}
		a.charged = a.steps
	}
}
