package values

import "slices"

// A footprint is the objects that some code has to do with. Its methods do nothing
// on nil.
type footprint struct {
	uses                 map[*Object]uses
	used, written, ended []*Object
	// solves counts how often the code has been solved, and since says in which of
	// those each object was first used.
	solves int
	since  map[*Object]int
}

type uses uint8

const (
	isUsed uses = 1 << iota
	isWritten
	isEnded
)

func (p *footprint) add(o *Object, use uses, list *[]*Object) {
	if p.uses[o]&use == 0 {
		if p.uses == nil {
			p.uses, p.since = map[*Object]uses{}, map[*Object]int{}
		}
		if p.uses[o] == 0 {
			p.since[o] = p.solves
		}
		p.uses[o], *list = p.uses[o]|use, append(*list, o)
	}
}

func (p *footprint) read(o *Object) {
	if p != nil {
		p.add(o, isUsed, &p.used)
	}
}

func (p *footprint) write(o *Object) {
	if p.read(o); p != nil {
		p.add(o, isWritten, &p.written)
	}
}

func (p *footprint) end(o *Object) {
	if p != nil {
		p.add(o, isEnded, &p.ended)
	}
}

func (p *footprint) size() int { return len(p.used) + len(p.written) + len(p.ended) }

// A summary stands for all further calls of a function: one state that covers their
// arguments and what they use of memory, and one for what they leave. It bounds how
// often a body is walked, and is the fixpoint of a recursion.
type summary struct {
	entry *state        // nil if there is none yet
	exits [signs]*state // likewise, by the sign of the result
	footprint
	chain  chain
	growth int // how often entry or exit has grown
	active bool
	// The exit holds as long as these counts of the analysis are the same.
	escaped, revision int
	usesEscapes       bool
}

// summarise takes states, which hold the arguments, through a call of f.
func (a *analysis) summarise(f *function, states []*state) []*state {
	m := &f.summaries[0]
	if a.recording {
		m = &f.summaries[1]
	}
	grown := false
	for _, s := range states {
		grown = a.admit(f, m, s) || grown
	}
	if grown && f.recursive {
		a.revision++
	}
	if !m.active && (grown || m.usesEscapes && m.escaped != len(a.escaped) || f.recursive && m.revision != a.revision) {
		a.solve(f, m, states)
	}
	for _, o := range m.used {
		a.footprint.read(o)
	}
	if m.usesEscapes {
		a.dependsOnEscapes++
	}
	var after []*state
	for _, s := range states {
		for _, exit := range m.exits {
			if exit != nil {
				after = append(after, a.apply(m, s.fork(), exit))
			}
		}
	}
	return after
}

func (m *summary) merger() merger {
	const joins, mostRounds = 8, 100
	return merger{widens: m.growth > joins, givesUp: m.growth > mostRounds}
}

// admit makes the entry of m cover s, and reports whether it did not before.
func (a *analysis) admit(f *function, m *summary, s *state) (grown bool) {
	if m.entry == nil {
		m.entry = &state{frame: frame{registers: slices.Clone(s.registers)}, memory: s.memory}
		return true
	}
	if grown = a.absorb(m.merger(), m.entry, s, f.params, m.used); grown {
		m.growth++
	}
	return grown
}

// absorb makes s cover other in the values that are passed, and in some objects.
func (a *analysis) absorb(m merger, s, other *state, passed []*node, objects []*Object) (grown bool) {
	for i, v := range s.registers {
		s.registers[i] = m.merge(v, other.registers[i], passed[i].shape.width)
		grown = grown || s.registers[i] != v
	}
	for _, o := range objects {
		old := s.memory.get(o.id)
		m.thresholds = o.thresholds
		if b := m.mergeBlocks(old, other.memory.get(o.id)); b != old {
			s.memory, grown = s.memory.set(o.id, b), true
		}
	}
	a.charge(m.work + len(objects)/4)
	return grown
}

// solve walks the body of f from the entry of m, until its exit holds for the calls
// that it makes of itself too.
func (a *analysis) solve(f *function, m *summary, callers []*state) {
	outer, fixpoints, ascent := a.footprint, a.fixpoints, a.ascent
	defer func() { a.footprint, a.fixpoints, a.ascent = outer, fixpoints, ascent }()
	a.footprint, a.fixpoints, a.ascent, m.active = &m.footprint, 0, 0, true
	m.solves++
	instance := 1
	if f.recursive {
		instance, a.fixpoints = 0, 1
		a.recursions++
		defer func() { a.recursions-- }()
	}
	// The body may turn out to use more than it has so far, so it gets all of memory.
	memory := callers[0].memory
	for _, s := range callers[1:] {
		memory = memory.merge(s.memory, 0, 1, func(_ int, x, y *block) *block { return new(merger).mergeBlocks(x, y) })
	}
	for _, o := range m.used {
		memory = memory.set(o.id, m.entry.memory.get(o.id))
	}
	m.entry.memory = memory
	for again := true; again; {
		m.escaped, m.revision = len(a.escaped), a.revision
		size, depends := m.size(), a.dependsOnEscapes
		exits := a.run(f, &m.chain, instance, []*state{m.entry.fork()})
		m.usesEscapes = m.usesEscapes || a.dependsOnEscapes != depends
		if !f.recursive {
			m.exits = [signs]*state{}
		}
		grown := m.size() > size
		for _, s := range exits {
			grown = a.include(f, m, s) || grown
		}
		if grown && f.recursive {
			a.revision++
		}
		again = f.recursive && (m.revision != a.revision || m.usesEscapes && m.escaped != len(a.escaped))
	}
	m.active = false
}

// include makes the exit of m cover s, and reports whether it did not before.
func (a *analysis) include(f *function, m *summary, s *state) (grown bool) {
	class := anySign
	if len(f.source.Results) == 1 {
		class = signOf(s.registers[0])
	}
	exit := m.exits[class]
	if exit == nil {
		m.exits[class] = s
		return true
	}
	if !f.recursive {
		return a.absorb(merger{}, exit, s, f.results, m.written)
	}
	if grown = a.absorb(m.merger(), exit, s, f.results, m.written); grown {
		m.growth++
	}
	return grown
}

// apply makes s the state after a call that m covers, and that ends in one of its exits.
func (a *analysis) apply(m *summary, s, exit *state) *state {
	for _, o := range m.ended {
		if o.Site != nil || o.Many {
			a.dangle(s, o, true)
		}
	}
	for _, o := range m.written {
		a.setBlock(s, o, exit.memory.get(o.id))
	}
	s.registers = slices.Clone(exit.registers)
	a.charge(len(m.written))
	return s
}
