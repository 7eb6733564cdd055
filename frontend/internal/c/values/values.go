// Package values is an abstract interpreter that runs directly on ir, with no
// solver. It finds intervals and congruences for numbers, and the objects and offsets
// that pointers may have, as Frama-C's Eva does. That proves most checks of a real
// program, and tells package encode what each access can reach.
//
// It follows calls in their contexts and unrolls loops for as long as its effort
// allows. Beyond that it widens, and summarises functions, so that its time is about
// linear in the program. Memory is a persistent map, so a branch copies none of it.
//
// Its transfer functions, its terms and its join are part of the trusted base. Its
// widening is not: a fixpoint counts only after one more pass has added nothing to it.
//
// Its results hold of the runs that have no signed overflow and no invalid access.
package values

import (
	"context"
	"math/bits"
	"slices"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/system"
)

// Options say how hard to try, and what to keep.
type Options struct {
	// Effort is about how many steps one execution of a loop may be unrolled for.
	// The other limits grow with it.
	Effort int
	// Inlined, unless it is nil, asks for Facts of each expression. The functions
	// that it accepts, which are not recursive, get a Context for each call.
	Inlined func(*ir.Function) bool
	// AnyFloats lets each operation on floats give any value, so that the results hold
	// however they are rounded, or if they are not.
	AnyFloats bool
}

// A Result is what holds of all runs of a program.
type Result struct {
	// Open has the assertions that may fail. All others hold.
	Open map[*system.Assertion]bool
	// Reached has the functions that may be called.
	Reached map[*ir.Function]bool
	// Coarse says that some limit was met, so that more effort may prove more.
	Coarse bool

	analysis *analysis
}

// An analysis is one call of Analyze.
type analysis struct {
	ctx         context.Context
	program     *ir.Program
	addressType ir.Type
	addressed   map[*ir.Object]bool
	recursive   map[*ir.Function]bool
	functions   map[*ir.Function]*function
	effects     map[*ir.Function]effect
	steady      map[*ir.Function][]int
	inlined     func(*ir.Function) bool
	recorded    bool // Facts are asked for
	anyFloats   bool
	// roundsFreely says that floats may be rounded otherwise than to the nearest of their type.
	roundsFreely bool

	// The limits: steps of unrolling, iterations that some runs leave, states that are
	// kept apart, and objects of one allocation site.
	effort, undecided, paths, instances int
	listed                              int64 // the places of one access that are visited one by one

	objects []*Object       // by their ids
	named   map[any]*Object // the statics, literals and functions
	// escaped only grows. dependsOnEscapes counts the steps whose effect depends on it.
	escaped          []*Object
	dependsOnEscapes int
	heapChanges      int // counts the writes to the heap, and its allocations
	revision         int // counts the changes to summaries of recursions

	// Of the code in hand:
	chain                 *chain
	locals                []*Object
	footprint             *footprint // nil outside summaries
	fixpoints, recursions int        // how many are being sought around it
	// ascent numbers the widening that its states grow in, or is 0.
	ascent, ascents int
	// recording says that its states are final, and no trial of a widening. Only then
	// can there be a context.
	recording bool
	context   *Context

	counts    map[system.Position]count // by where the loops stand; nil unless termination is checked
	overflows int                       // the operations so far that may have overflowed

	steps, charged int
	coarse         bool
	open           map[*system.Assertion]bool
	reached        map[*ir.Function]bool
}

// Analyze runs over p. It charges its work to ctx, and fails only if that is done.
func Analyze(ctx context.Context, p *ir.Program, opts Options) (_ *Result, err error) {
	level := max(0, bits.Len(uint(opts.Effort))-11)
	a := &analysis{
		ctx: ctx, program: p, addressType: ir.Type{Kind: ir.Pointer, Bits: 64},
		addressed: addressedObjects(p), recursive: p.Recursive(), roundsFreely: roundsFreely(p),
		functions: map[*ir.Function]*function{}, effects: map[*ir.Function]effect{}, steady: map[*ir.Function][]int{}, named: map[any]*Object{},
		inlined: func(*ir.Function) bool { return false }, recorded: opts.Inlined != nil, anyFloats: opts.AnyFloats,
		effort: opts.Effort, undecided: max(4, opts.Effort>>9), paths: 1 + level, instances: 1 + level*level,
		listed: int64(max(128, opts.Effort>>5)), recording: true, open: map[*system.Assertion]bool{}, reached: map[*ir.Function]bool{},
	}
	if slices.ContainsFunc(p.Assertions, func(a *system.Assertion) bool { return a.Check == system.Termination }) {
		const halvings = 66 // enough for any integer
		a.counts, a.undecided = map[system.Position]count{}, max(a.undecided, halvings)
	}
	if p.ILP32 {
		a.addressType.Bits = 32
	}
	defer func() {
		switch r := recover().(type) {
		case nil:
		case interruption:
			err = r.error
		default:
			panic(r)
		}
	}()
	start := a.compiled(p.Start)
	if a.recorded {
		a.inlined, a.context = opts.Inlined, start.rootContext(a)
	}
	a.run(start, new(chain), 1, []*state{a.initialState()})
	a.judgeTermination()
	return &Result{Open: a.open, Reached: a.reached, Coarse: a.coarse, analysis: a}, nil
}

// initialState has the statics as the loader leaves them, before program.Start runs.
func (a *analysis) initialState() *state {
	s := new(state)
	for _, source := range a.program.Globals {
		o, size := a.static(source), between(one, noLimit.Hi)
		if c, ok := source.Size.(*ir.Const); ok {
			size = only(c.Value)
		}
		if source.Preset {
			a.create(s, o, size, anything)
		} else {
			a.create(s, o, size, zero)
		}
		if source.Shared {
			o.escape()
		}
	}
	return s
}

// addressedObjects returns the objects that need a place in memory.
func addressedObjects(p *ir.Program) map[*ir.Object]bool {
	addressed := map[*ir.Object]bool{}
	var visit func(e ir.Expr)
	visit = func(e ir.Expr) {
		if address, ok := e.(*ir.Address); ok {
			addressed[address.Object] = true
		}
		for _, operand := range ir.Operands(e) {
			visit(operand)
		}
	}
	for _, f := range slices.Concat([]*ir.Function{p.Start}, p.Functions) {
		for _, b := range f.Blocks {
			for _, step := range b.Steps() {
				for _, e := range ir.Used(step) {
					visit(e)
				}
			}
			for _, v := range slices.Concat(defined(b), f.Params) {
				if v.Object != nil && v.Dims != nil {
					addressed[v.Object] = true
				}
			}
		}
	}
	return addressed
}

func (a *analysis) variableObject(source *ir.Object, many bool) *Object {
	return a.newObject(Object{Variable: source, Many: many, volatile: slices.ContainsFunc(source.Cells, func(v *ir.Var) bool { return v.Volatile })})
}

func (a *analysis) static(source *ir.Object) *Object {
	if a.named[source] == nil {
		a.named[source] = a.variableObject(source, false)
	}
	return a.named[source]
}

// literal returns the object of e. Another with the same text may or may not share it.
func (a *analysis) literal(e *ir.String) *Object {
	if a.named[e] == nil {
		var b builder
		for i := range int64(len(e.Bytes)) {
			b.add(segment{8 * i, 8*i + 8, 8, number(exactly(int64(e.Bytes[i])))})
		}
		size := exactly(int64(len(e.Bytes)))
		a.named[e] = a.newObject(Object{Literal: e, Size: size, constant: &block{size: size, bits: b.finish()}})
	}
	return a.named[e]
}

func (a *analysis) code(e *ir.Code) *Object {
	if a.named[e] == nil {
		a.named[e] = a.newObject(Object{Code: e, constant: new(block)})
	}
	return a.named[e]
}
