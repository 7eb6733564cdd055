package recurrence

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/invar/invar/internal/arith/qe"
	"github.com/invar/invar/logic"
	"github.com/invar/invar/system"
)

// A path is one way through a rule, in floating point. Its vectors have an entry
// for each of its variables: the state before, and then the inputs.
type path struct {
	rule     *system.Rule
	from, to *place // from has no state if the rule has no source; to is nil if it fails
	vars     []*logic.Var
	guard    []halfspace
	// The state after is next·vars + offset.
	next   []vector
	offset vector
	// matrix is the stable part of next over the state before, or nil if there is
	// none. Its spectral radius is radius.
	matrix []vector
	radius float64
}

// newPath reads the path that a cube describes.
func newPath(r *system.Rule, cube qe.Cube, from, to *place, before []*logic.Var) *path {
	p := &path{rule: r, from: from, to: to, vars: slices.Clone(before)}
	var terms []logic.Term // the state after, and then those that are at most 0
	if to != nil {
		for _, i := range to.positions {
			terms = append(terms, r.Args[i].Term)
		}
	}
	results := len(terms)
	for _, l := range cube.Inequalities() {
		if l.Op() != logic.OpLe && l.Op() != logic.OpLt {
			continue
		}
		// The limits of a floating type say nothing of use, and would overflow here.
		if t := normalised(l.Term()); approximate(t.Constant()) > -ceiling {
			terms = append(terms, t)
		}
	}
	var inputs []*logic.Var
	for _, t := range terms {
		for _, m := range t.Monomials() {
			if !slices.Contains(before, m.Var) {
				inputs = append(inputs, m.Var)
			}
		}
	}
	slices.SortFunc(inputs, (*logic.Var).Compare)
	p.vars = append(p.vars, slices.Compact(inputs)...)
	forms := make([]vector, len(terms)) // with the constant last
	for i, t := range terms {
		forms[i] = make(vector, len(p.vars)+1)
		forms[i][len(p.vars)] = approximate(t.Constant())
		for _, m := range t.Monomials() {
			forms[i][slices.Index(p.vars, m.Var)] = approximate(m.Coeff)
		}
	}
	eliminate(forms, results, len(before))
	p.adopt(forms, results)
	p.findMatrix()
	return p
}

// normalised scales t so that its largest coefficient is ±1.
func normalised(t logic.Term) logic.Term {
	largest := slices.MaxFunc(t.Monomials(), func(m, n logic.Monomial) int { return m.Coeff.Abs().Cmp(n.Coeff.Abs()) })
	return t.Scale(largest.Coeff.Abs().Inv())
}

func approximate(x logic.Rat) float64 {
	f, _ := x.Big().Float64()
	return f
}

// eliminate substitutes for each input that two opposite constraints define. They need
// only be nearly opposite, which is how rounding errors drop out of a path.
func eliminate(forms []vector, results, state int) {
	for i := results; i < len(forms); i++ {
		f, last := forms[i], len(forms[i])-1
		pivot := last - 1 // the latest variable is the one that the others define
		for pivot >= state && math.Abs(f[pivot]) <= 1e-9*f[:last].norm() {
			pivot--
		}
		if pivot < state {
			continue
		}
		j := slices.IndexFunc(forms[i+1:], func(g vector) bool { return opposes(f, g, pivot) })
		if j < 0 {
			continue
		}
		mean := f.scaled(1 / f[pivot] / 2)
		mean.add(1/forms[i+1+j][pivot]/2, forms[i+1+j])
		clear(forms[i+1+j])
		clear(f)
		for _, g := range forms {
			if g[pivot] != 0 {
				g.add(-g[pivot], mean)
			}
		}
	}
}

func opposes(f, g vector, pivot int) bool {
	if f[pivot]*g[pivot] >= 0 {
		return false
	}
	g, last := g.scaled(f[pivot]/g[pivot]), len(f)-1
	return f[:last].near(g[:last]) && math.Abs(f[last]-g[last]) <= 1e-6*math.Abs(f[last])+1e-20*math.Abs(f[pivot])
}

// adopt sets the guard and the state after, without the inputs that neither depends on.
func (p *path) adopt(forms []vector, results int) {
	last := len(p.vars)
	used, kept := make([]bool, last), make([]bool, len(forms))
	for j := range p.from.state {
		used[j] = true
	}
	for changed := true; changed; {
		changed = false
		for i, f := range forms {
			relevant := i < results
			for j, a := range f[:last] {
				relevant = relevant || a != 0 && used[j]
			}
			if relevant && !kept[i] {
				kept[i], changed = true, true
				for j, a := range f[:last] {
					used[j] = used[j] || a != 0
				}
			}
		}
	}
	for i, f := range forms {
		switch normal := where(used, f); {
		case i < results:
			p.next, p.offset = append(p.next, normal), append(p.offset, f[last])
		case kept[i]:
			p.guard = append(p.guard, halfspace{normal.scaled(1 / normal.norm()), -f[last] / normal.norm()})
		}
	}
	p.vars = where(used, p.vars)
}

func where[S ~[]E, E any](chosen []bool, all S) (some S) {
	for i, ok := range chosen {
		if ok {
			some = append(some, all[i])
		}
	}
	return some
}

// findMatrix takes the variables that the path holds or only adds to for inputs, if it is
// not stable with them. A clamp or another path may bound those.
func (p *path) findMatrix() {
	n := len(p.from.state)
	if n == 0 || p.to == nil {
		return
	}
	for _, f := range p.next {
		p.matrix = append(p.matrix, slices.Clone(f[:n]))
	}
	if p.from != p.to {
		return
	}
	const marginal = 1 - 1e-6
	if p.radius = spectralRadius(p.matrix); p.radius < marginal {
		return
	}
	for i, f := range p.matrix {
		if math.Abs(f[i]-1) < 1-marginal {
			clear(f)
		}
	}
	if p.radius = spectralRadius(p.matrix); p.radius >= marginal {
		p.matrix, p.radius = nil, 0
	}
}

// spectralRadius calls gonum's LAPACK directly: its package mat would bring in all of LAPACK.
func spectralRadius(matrix []vector) (radius float64) {
	n, entries := len(matrix), slices.Concat(matrix...)
	if !(entries.norm() < ceiling) {
		return math.Inf(1)
	}
	re, im, scratch := make(vector, n), make(vector, n), make(vector, 3*n)
	unconverged := gonum.Implementation{}.Dgeev(lapack.LeftEVNone, lapack.RightEVNone, n, entries, n, re, im, nil, 1, nil, 1, scratch, len(scratch))
	if unconverged > 0 {
		return math.Inf(1)
	}
	for i := range n {
		radius = max(radius, math.Hypot(re[i], im[i]))
	}
	return radius
}

// oscillates reports whether p is a stable recurrence that a box does not suit. Without
// a negative entry in the matrix, the least box is as tight as any invariant.
func (p *path) oscillates() bool {
	return p.radius > 0 && len(p.matrix) > 1 && slices.Min(slices.Concat(p.matrix...)) < 0
}

// before returns a form over the state after as one over the variables of p, and a constant.
func (p *path) before(normal vector) (vector, float64) {
	form := make(vector, len(p.vars))
	for i, a := range normal {
		form.add(a, p.next[i])
	}
	return form, normal.dot(p.offset)
}

// keeps reports whether p leaves the value of a row as it is.
func (p *path) keeps(normal vector) bool {
	if p.from != p.to {
		return false
	}
	form, constant := p.before(normal)
	form.add(-1, normal)
	return constant == 0 && form.norm() == 0
}

// computesAs reports whether p and q differ only in their guards.
func (p *path) computesAs(q *path) bool {
	return p.rule == q.rule && slices.Equal(p.vars, q.vars) && p.offset.near(q.offset) && slices.EqualFunc(p.next, q.next, vector.near)
}

// merge widens the guard of p to include that of q, and reports whether that has changed
// it. Rounding gives a path a variant for each choice of signs, which must not multiply.
func (s *search) merge(p, q *path) bool {
	holding := func(these, of []halfspace) []halfspace {
		return slices.DeleteFunc(slices.Clone(these), func(h halfspace) bool {
			reach, _ := s.maximise(h.normal, of)
			return reach > h.limit+1e-6*math.Abs(h.limit)+1e-20
		})
	}
	kept := holding(p.guard, q.guard)
	if len(kept) == len(p.guard) {
		return false
	}
	for _, h := range holding(q.guard, p.guard) {
		if !slices.ContainsFunc(kept, func(k halfspace) bool { return k.limit <= h.limit && k.normal.near(h.normal) }) {
			kept = append(kept, h)
		}
	}
	p.guard = kept
	return true
}
