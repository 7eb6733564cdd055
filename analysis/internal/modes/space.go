package modes

import (
	"fmt"
	"slices"

	"github.com/invar/invar/logic"
	"github.com/invar/invar/system"
)

// fewestLabels is with how many constants the rules must compare a number for it to
// count as a program counter. Data too is often compared with one, such as 0.
const fewestLabels = 2

// A space holds the states of one location.
type space struct {
	location *system.Location
	// labels gives for each variable the values that tell modes apart, if any.
	labels    [][]value
	constants []logic.Rat
	numbering map[string]value
	states    []*state
	byMode    map[string]*state
}

// A value is what a state knows of a variable: the index of the first variable that
// equals it, which may be itself, or the complement of the index of a constant.
type value int

func (v value) isConstant() bool { return v < 0 }

// A state is a conjunction of equalities, with a value for each variable.
type state struct {
	space  *space
	values []value
	// last is the formula that was last asked for at each end of a rule. The solver
	// knows a formula again by its address.
	last [2]struct {
		rule    *system.Rule
		formula *logic.Formula
	}
}

// The ends of a rule.
const atSource, atTarget = 0, 1

func spacesOf(sys *system.System) map[*system.Location]*space {
	spaces := map[*system.Location]*space{}
	for _, l := range sys.Locations {
		spaces[l] = &space{location: l, labels: make([][]value, len(l.Vars)), numbering: map[string]value{}, byMode: map[string]*state{}}
	}
	for _, r := range sys.Rules {
		compared := comparisons(r.Body)
		for _, source := range r.Sources {
			for i, v := range source.Vars {
				spaces[source.Location].label(i, compared[v]...)
			}
		}
		for i, arg := range r.Args {
			switch {
			case r.Target.Vars[i].Sort() == logic.Bool:
			case arg.Term.IsConst():
				spaces[r.Target].label(i, arg.Term.Constant())
			default:
				spaces[r.Target].label(i, compared[arg.AsVar()]...)
			}
		}
	}
	for _, l := range sys.Locations {
		for i, v := range l.Vars {
			if p := spaces[l]; v.Sort() == logic.Bool {
				p.label(i, logic.Integer(0), logic.Integer(1))
			} else if len(p.labels[i]) < fewestLabels {
				p.labels[i] = nil
			}
		}
	}
	return spaces
}

// Steering returns the most variables that tell modes apart at one location.
func Steering(sys *system.System) (most int) {
	for _, p := range spacesOf(sys) {
		most = max(most, len(slices.DeleteFunc(p.labels, func(labels []value) bool { return len(labels) == 0 })))
	}
	return most
}

// comparisons returns the constants with which f equates each variable.
func comparisons(f *logic.Formula) map[*logic.Var][]logic.Rat {
	compared := map[*logic.Var][]logic.Rat{}
	f.Atoms(func(atom *logic.Formula) {
		if t := atom.Term(); atom.Op() == logic.OpEq && len(t.Monomials()) == 1 {
			m := t.Monomials()[0]
			compared[m.Var] = append(compared[m.Var], t.Constant().Neg().Quo(m.Coeff))
		}
	})
	return compared
}

func (p *space) label(i int, constants ...logic.Rat) {
	for _, c := range constants {
		if v := p.constant(c); !slices.Contains(p.labels[i], v) {
			p.labels[i] = append(p.labels[i], v)
		}
	}
}

func (p *space) hasModes() bool {
	return slices.ContainsFunc(p.labels, func(labels []value) bool { return len(labels) > 0 })
}

func (p *space) constant(c logic.Rat) value {
	v, ok := p.numbering[c.String()]
	if !ok {
		v = ^value(len(p.constants))
		p.constants, p.numbering[c.String()] = append(p.constants, c), v
	}
	return v
}

// An equality says that the variable of an index has a value.
type equality struct {
	index int
	value value
}

// mode returns the equalities of s that give a variable one of its labels.
func (s *state) mode() (mode []equality) {
	for i, v := range s.values {
		if slices.Contains(s.space.labels[i], v) {
			mode = append(mode, equality{i, v})
		}
	}
	return mode
}

// include joins s with the state of its mode. It returns that, and whether it is new
// or has grown.
func (p *space) include(s *state) (_ *state, grown bool) {
	mode := fmt.Sprint(s.mode())
	if old := p.byMode[mode]; old != nil {
		return old, old.join(s)
	}
	p.byMode[mode], p.states = s, append(p.states, s)
	return s, true
}

// join keeps the equalities of s that hold in t too, and reports whether any is lost.
func (s *state) join(t *state) (grown bool) {
	type class struct {
		inS, inT value
		sort     logic.Sort
	}
	first := map[class]value{}
	for i, old := range s.values {
		if old.isConstant() && old == t.values[i] {
			continue
		}
		c := class{old, t.values[i], s.space.location.Vars[i].Sort()}
		if _, ok := first[c]; !ok || c.sort == logic.Bool {
			first[c] = value(i)
		}
		s.values[i], grown = first[c], grown || first[c] != old
	}
	if grown {
		clear(s.last[:])
	}
	return grown
}

// formula returns s at one end of a rule, over the rule's variables.
func (s *state) formula(r *system.Rule, end int) *logic.Formula {
	last := &s.last[end]
	if last.rule == r {
		return last.formula
	}
	var equalities []*logic.Formula
	for i, v := range s.values {
		if v != value(i) {
			equalities = append(equalities, s.space.formula(equality{i, v}))
		}
	}
	binding := r.Binding
	if end == atSource {
		binding = r.Sources[0].Binding
	}
	last.rule, last.formula = r, binding().Formula(logic.And(equalities...))
	return last.formula
}

func (p *space) formula(e equality) *logic.Formula {
	switch x := p.location.Vars[e.index]; {
	case !e.value.isConstant():
		return logic.Eq(x.Term(), p.location.Vars[e.value].Term())
	case x.Sort() != logic.Bool:
		return logic.Eq(x.Term(), logic.Const(p.constants[^e.value]))
	case p.constants[^e.value].IsZero():
		return logic.Not(x.Formula())
	default:
		return x.Formula()
	}
}
