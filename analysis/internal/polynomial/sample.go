package polynomial

import (
	"context"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/invar/invar/internal/run/work"
	"github.com/invar/invar/logic"
	"github.com/invar/invar/smt"
	"github.com/invar/invar/system"
)

// A sampler collects reachable states by random walks along the rules.
type sampler struct {
	sys    *system.System
	solver smt.Solver
	rng    *rand.Rand
	// exits has the rules that leave each location, and under nil those without a source.
	exits   map[*system.Location][]*exit
	samples map[*system.Location]*samples
	// seeds are further places to start from, which the facts allow but no walk has reached.
	seeds []visit
	trail []visit // of the present walk
	walks uint
	// mostBits ends a walk whose numbers grow beyond it.
	mostBits int
}

// A visit is a state at a location. The zero value is before the first rule.
type visit struct {
	at    *system.Location
	state state
}

// An exit is a rule, as one of its sources sees it.
type exit struct {
	rule   *system.Rule
	source int
	firing firing
	// deadEnds counts the firings in a row that the choices have spoilt.
	deadEnds int
}

// samples are what is known of one location.
type samples struct {
	states []state
	seen   map[string]bool
	// turns are pairs of states before and after a rule that comes back to the location.
	turns [][2]state
}

const (
	// statesPerWalk keeps one long walk from crowding out other inputs.
	statesPerWalk = 14
	mostStates    = 1500
	usualBits     = 400
)

func newSampler(sys *system.System, solver smt.Solver) *sampler {
	s := &sampler{
		sys: sys, solver: solver, rng: rand.New(rand.NewPCG(1, 2)), mostBits: usualBits,
		exits: map[*system.Location][]*exit{}, samples: map[*system.Location]*samples{},
	}
	for _, l := range sys.Locations {
		s.samples[l] = &samples{seen: map[string]bool{}}
	}
	for _, r := range sys.Rules {
		if r.Target == nil {
			continue
		}
		if len(r.Sources) == 0 {
			s.exits[nil] = append(s.exits[nil], &exit{rule: r, source: -1, firing: firingOf(r).propagated()})
		}
		for i, source := range r.Sources {
			s.exits[source.Location] = append(s.exits[source.Location], &exit{rule: r, source: i, firing: firingOf(r)})
		}
	}
	return s
}

// sample collects the states that an effort needs.
func (s *sampler) sample(ctx context.Context, e effort) {
	const workPerState = 150
	widest := 0
	for _, l := range s.sys.Locations {
		widest = max(widest, len(l.Vars))
	}
	wanted := e.rows(widest)
	s.collect(ctx, wanted, wanted*workPerState*len(s.sys.Locations))
}

// collect walks until each location has the states wanted, walks stop finding new ones,
// or the budget is spent.
func (s *sampler) collect(ctx context.Context, wanted, budget int) {
	const patience = 24
	ctx, meter := work.Limit(ctx, budget)
	defer meter.Stop()
	lacking := func() (n int) {
		for _, at := range s.samples {
			n += max(0, wanted-len(at.states))
		}
		return n
	}
	for idle := 0; idle < patience && lacking() > 0 && ctx.Err() == nil; idle++ {
		before, start := lacking(), visit{}
		if len(s.seeds) > 0 && s.rng.IntN(2) == 0 {
			start = s.seeds[s.rng.IntN(len(s.seeds))]
		}
		if s.walk(ctx, start); lacking() < before {
			idle = 0
		}
	}
}

// sow adds seeds, and walks from each.
func (s *sampler) sow(ctx context.Context, seeds []visit) {
	s.seeds = append(s.seeds, seeds...)
	for _, seed := range seeds {
		s.walk(ctx, seed)
	}
}

// walk follows the rules from a state. Half the walks are short, a
// quarter twice as long, and so on, as in Luby's restarts.
func (s *sampler) walk(ctx context.Context, now visit) {
	s.walks++
	length := (statesPerWalk + 4*len(s.sys.Locations)) << bits.TrailingZeros(s.walks)
	spread := int64(4) << s.rng.IntN(5)
	if s.rng.IntN(4) == 0 { // a loop that finds a root turns only a few times on small inputs
		spread <<= 8
	}
	if s.trail = nil; now.at != nil {
		s.trail = append(s.trail, now)
	}
	for range length {
		if now = s.step(ctx, now, spread); now.at == nil || slices.ContainsFunc(now.state, s.isHuge) {
			break
		}
		s.trail = append(s.trail, now)
	}
	// The states are picked from the whole walk, or an inner loop would be seen only in the
	// first turn of the outer one.
	recorded := map[*system.Location]int{}
	for _, i := range s.rng.Perm(len(s.trail)) {
		v := s.trail[i]
		if there := s.samples[v.at]; recorded[v.at] < statesPerWalk && there.add(v.state) {
			if recorded[v.at]++; i > 0 && s.trail[i-1].at == v.at {
				there.turns = append(there.turns, [2]state{s.trail[i-1].state, v.state})
			}
		}
	}
}

func (s *sampler) isHuge(x logic.Rat) bool {
	if n, small := x.Abs().Int64(); small {
		return bits.Len64(uint64(n)) > s.mostBits
	}
	return x.Big().Num().BitLen()+x.Big().Denom().BitLen() > s.mostBits
}

func (at *samples) add(s state) bool {
	key := fmt.Sprint(s)
	if at.seen[key] || len(at.states) >= mostStates {
		return false
	}
	at.seen[key], at.states = true, append(at.states, s)
	return true
}

// step fires one of the rules that leave a state. It mostly stays in a loop that it could leave.
func (s *sampler) step(ctx context.Context, from visit, spread int64) visit {
	exits := slices.Clone(s.exits[from.at])
	s.rng.Shuffle(len(exits), func(i, j int) { exits[i], exits[j] = exits[j], exits[i] })
	if i := slices.IndexFunc(exits, func(e *exit) bool { return e.rule.Target == from.at }); i > 0 && s.rng.IntN(4) > 0 {
		exits[0], exits[i] = exits[i], exits[0]
	}
	for _, e := range exits {
		if next, ok := s.fire(ctx, e, from.state, spread); ok {
			return visit{e.rule.Target, next}
		}
	}
	return visit{}
}

func (s *sampler) fire(ctx context.Context, e *exit, now state, spread int64) (state, bool) {
	const tries, deadEndsBeforeSolver = 6, 3
	f := e.firing
	if work.Spend(ctx, f.cost()) != nil {
		return nil, false
	}
	if e.source >= 0 {
		f = f.from(e.rule.Sources[e.source], now)
	}
	for i, source := range e.rule.Sources {
		if i != e.source && !f.failed() {
			f = s.join(ctx, f, source)
		}
	}
	if f = f.propagated(); f.failed() {
		return nil, false
	}
	for try := range tries {
		c := chooser{rng: s.rng, spread: spread, inOrder: try%2 == 1}
		if try == tries-1 && e.deadEnds >= deadEndsBeforeSolver {
			c.solver, e.deadEnds = s.solver, 0
		}
		if next, ok := c.complete(ctx, f); ok {
			if c.solver != nil {
				e.deadEnds = deadEndsBeforeSolver
			}
			return next, true
		}
	}
	e.deadEnds++
	return nil, false
}

// join gives a further source a state that fits. It first tries those of this walk, from the
// latest, which is where a return finds its call. Then it tries some of the samples.
func (s *sampler) join(ctx context.Context, f firing, source system.Source) firing {
	const tries = 40
	var states []state
	for _, v := range slices.Backward(s.trail) {
		if v.at == source.Location && len(states) < tries {
			states = append(states, v.state)
		}
	}
	sampled := s.samples[source.Location].states
	for range min(tries, len(sampled)) {
		states = append(states, sampled[s.rng.IntN(len(sampled))])
	}
	for _, candidate := range states {
		if work.Spend(ctx, f.cost()) != nil {
			break
		}
		if g := f.from(source, candidate); !g.propagated().failed() {
			return g
		}
	}
	return firing{rest: logic.False()}
}
