package explain

import (
	"slices"
	"strings"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/frontend/internal/c/values"
	"github.com/invar/invar/logic"
	"github.com/invar/invar/system"
)

// Reason implements csource.Explainer. It speaks of the first context in which the
// assertion may fail.
func (e *Explainer) Reason(a *system.Assertion) string {
	f := e.code().failures[a]
	if f == nil || len(f.tests) == 0 || a.Unread {
		return ""
	}
	e.wording.Lock()
	defer e.wording.Unlock()
	for _, context := range e.contexts()[f.function] {
		if context.Reaches(f.block) {
			r := &reason{code: e.code(), context: context}
			r.explain(a, f)
			return strings.Join(slices.Concat(r.clauses, r.sources), "; ")
		}
	}
	return ""
}

// A reason is being put together from the facts of one context.
type reason struct {
	*code
	context *values.Context
	clauses []string // what the values may be
	sources []string // why nothing limits them
}

func (r *reason) say(words ...string) {
	if clause := strings.Join(words, " "); !slices.Contains(r.clauses, clause) {
		r.clauses = append(r.clauses, clause)
	}
}

func conditionOf(test *ir.Block) *ir.Compare { return test.End.(*ir.Branch).Cond }

// explain reads the tests as package lower writes them: a lower limit, and then an upper.
func (r *reason) explain(a *system.Assertion, f *failure) {
	first, last := f.tests[0], f.tests[len(f.tests)-1]
	switch valid, isAccess := conditionOf(last).X.(*ir.Valid); {
	case isAccess:
		r.access(last, valid)
	case a.Check == "bounds":
		r.subscript(a, first, last)
	case a.Check == "division":
		divisor := conditionOf(last).X
		r.say(nameOr(r.spell(divisor), "the divisor"), "may be 0")
		r.trace(last, divisor)
	case a.Check == "shift":
		count := conditionOf(first).X
		if most, ok := r.number(last, conditionOf(last).Y); ok {
			r.outside(first, count, nameOr(r.spell(count), "the count"), most.Lo)
			r.say("the count must be", span(logic.Rat{}, most.Lo))
		}
	case a.Check == "overflow":
		r.overflow(f.tests)
	default:
		for _, test := range f.tests {
			r.operands(test, conditionOf(test).X, conditionOf(test).Y)
		}
	}
}

// number returns the values of e in b, if it is an integer that some run evaluates.
func (r *reason) number(b *ir.Block, e ir.Expr) (values.Range, bool) {
	if c, ok := e.(*ir.Const); ok {
		return values.Range{Lo: c.Value, Hi: c.Value}, true
	}
	if fact, ok := r.context.Value(b, e); ok && fact.Number != nil {
		return *fact.Number, true
	}
	return values.Range{}, false
}

func (r *reason) subscript(a *system.Assertion, first, last *ir.Block) {
	array, index := subscriptIn(a.Text)
	length, known := r.number(last, conditionOf(last).Y)
	if !known || len(r.failures[a].tests) == 1 && conditionOf(last).Rel == ir.Ge {
		r.value(first, conditionOf(first).X, nameOr(index, "the index"))
		return
	}
	most := length.Lo
	if conditionOf(last).Rel == ir.Lt {
		most = most.Sub(logic.Integer(1))
	}
	r.outside(first, conditionOf(first).X, nameOr(index, "the index"), most)
	r.say(nameOr(array, "the array"), "has", counted(length, "element"))
}

// outside tells the values of e that are not from 0 to most.
func (r *reason) outside(b *ir.Block, e ir.Expr, name string, most logic.Rat) {
	v, ok := r.number(b, e)
	switch below, above := v.Lo.Sign() < 0, v.Hi.Cmp(most) > 0; {
	case !ok || below == above || v.Step == 0:
		r.value(b, e, name)
		return
	case below:
		r.say(name, "may be", span(v.Lo, v.Hi.Sub(stepsOver(v.Hi.Add(logic.Integer(1)), v.Step))))
	default:
		r.say(name, "may be", span(v.Lo.Add(stepsOver(most.Sub(v.Lo).Add(logic.Integer(1)), v.Step)), v.Hi))
	}
	r.trace(b, e)
}

// stepsOver returns the least multiple of step that is neither negative nor less than distance.
func stepsOver(distance logic.Rat, step int64) logic.Rat {
	if distance.Sign() <= 0 {
		return logic.Rat{}
	}
	return distance.Quo(logic.Integer(step)).Ceil().Mul(logic.Integer(step))
}

// value tells all the values of e.
func (r *reason) value(b *ir.Block, e ir.Expr, name string) {
	switch v, ok := r.number(b, e); {
	case !ok:
		return
	case r.isAny(e, v):
		r.say(name, "may be any", spellType(r.definition(e).Type()))
	case v.Lo.Equal(v.Hi) && name != v.Lo.String():
		r.say(name, "is", v.Lo.String())
	case !v.Lo.Equal(v.Hi):
		r.say(name, "may be", span(v.Lo, v.Hi))
	}
	r.trace(b, e)
}

func (r *reason) isAny(e ir.Expr, v values.Range) bool {
	t := r.definition(e).Type()
	if t.Kind != ir.Signed && t.Kind != ir.Unsigned {
		return false
	}
	lo, hi := t.Range()
	return v.Lo.Equal(lo) && v.Hi.Equal(hi)
}

func (r *reason) operands(b *ir.Block, x, y ir.Expr) {
	for i, e := range []ir.Expr{x, y} {
		if _, isConstant := e.(*ir.Const); !isConstant {
			r.value(b, e, nameOr(r.spell(e), [...]string{"the left operand", "the right operand"}[i]))
		}
	}
}

// overflow tells the operands of the exact result that is tested. A quotient has
// none, and its test is of the divisor.
func (r *reason) overflow(tests []*ir.Block) {
	for _, test := range tests {
		if exact, ok := r.definition(conditionOf(test).X).(*ir.Binary); ok && exact.Of == ir.Integer {
			r.operands(test, exact.X, exact.Y)
			return
		}
	}
	switch cond := conditionOf(tests[0]); cond.Rel {
	case ir.Eq:
		r.say(nameOr(r.spell(cond.X), "the divisor"), "may be -1, and the dividend the least", spellType(cond.X.Type()))
	default:
		r.operands(tests[0], cond.X, cond.Y)
	}
}

// trace names a source of arbitrary values that e is computed from, if there is one.
// It ignores the order of statements, so it looks beyond the expression itself only
// if that has values near the limits of an int, or all those of its type.
func (r *reason) trace(b *ir.Block, e ir.Expr) {
	const farthest = 4 // assignments
	v, _ := r.number(b, e)
	depth := 0
	if r.isAny(e, v) || v.Hi.Sub(v.Lo).Cmp(ir.PowerOfTwo(30)) >= 0 {
		depth = farthest
	}
	if source := r.sourceOf(e, depth); source != "" && !slices.Contains(r.sources, source) {
		r.sources = append(r.sources, source)
	}
}

func (c *code) sourceOf(e ir.Expr, depth int) string {
	switch e := e.(type) {
	case *ir.Memory:
		if e.Volatile || e.Cell != nil && e.Cell.Volatile {
			return nameOr(c.spell(e), "the memory that is read") + " is volatile"
		}
		if e.Cell != nil {
			return c.sourceOf(e.Cell, depth)
		}
		return ""
	case *ir.Var:
		return c.sourceOfVar(e, depth)
	}
	for _, operand := range ir.Operands(e) {
		if source := c.sourceOf(operand, depth); source != "" {
			return source
		}
	}
	return ""
}

// A lead is a variable, and how many assignments may yet be followed from it.
type lead struct {
	from  *ir.Var
	depth int
}

func (c *code) sourceOfVar(v *ir.Var, depth int) string {
	if v.Volatile {
		return v.Name + " is volatile"
	}
	if v.Name != "" {
		depth--
	}
	source, known := c.traced[lead{v, depth}]
	if !known && depth >= 0 {
		c.traced[lead{v, depth}] = "" // for a cycle of temporaries
		source = c.sourceAmong(c.definitions[v], depth)
		c.traced[lead{v, depth}] = source
	}
	return source
}

func (c *code) sourceAmong(definitions []ir.Step, depth int) string {
	for _, step := range definitions {
		switch step := step.(type) {
		case *ir.Input:
			if !step.Failure {
				return step.From + " gives any value"
			}
		case *ir.External:
			if step.Library {
				return "the result of " + step.Name + " is not modelled"
			}
			return step.Name + " has no body"
		case *ir.Assign:
			if source := c.sourceOf(step.Value, depth); source != "" {
				return source
			}
		}
	}
	return ""
}
