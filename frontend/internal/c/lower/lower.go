// Package lower links C syntax trees to an ir.Program with the same concrete
// meaning. It resolves names, types every expression, and makes conversions,
// side effects and control flow explicit. It approximates nothing: what the IR
// cannot express is refused.
//
// Headers declare much that a program never uses, so refusals wait for a use. A
// function is lowered only if the entry function reaches it, and a type that the
// IR lacks is refused only where a value of it is needed.
package lower

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/assume"
	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/frontend/internal/c/syntax"
	"github.com/invar/invar/internal/syntax/csource"
	"github.com/invar/invar/internal/syntax/source"
	"github.com/invar/invar/system"
)

// Options say how to lower a program.
type Options struct {
	// AllPoints makes the start of every statement a point. Loop heads and the
	// end of the entry function always are.
	AllPoints bool
	Entry     string
	// Assume holds at the entry.
	Assume []assume.Assumption

	Checks Checks
	// MallocSucceeds says that no allocation fails.
	MallocSucceeds bool
	// Property, if it is not nil, is checked in place of the program's own assertions,
	// and decides the entry, the checks and MallocSucceeds.
	Property *csource.Property
	// Restricted says that something is assumed, at the entry or elsewhere.
	Restricted bool
}

// Program links files, which agree on the data model, and lowers them. Its errors
// are of type *source.Error, or that of ctx.
func Program(ctx context.Context, files []*syntax.File, opts Options) (*ir.Program, error) {
	opts = opts.underProperty()
	l := &lowerer{
		Options:        opts,
		ctx:            ctx,
		program:        &ir.Program{File: files[0].Name, Start: &ir.Function{Name: opts.Entry}, OverflowChecked: opts.Checks&Overflow != 0, ILP32: files[0].Flags.ILP32},
		longBits:       64,
		sources:        map[*ir.Function]*function{},
		codes:          map[any]*ir.Code{},
		fates:          map[query]fate{},
		impossible:     map[*ir.Block]bool{},
		checked:        map[*ir.External]bool{},
		libraryObjects: map[string]*ir.Object{},
		primitives:     map[string]*csource.Primitive{},
		stubs:          map[string]*csource.Stub{},
	}
	if l.program.ILP32 {
		l.longBits = 32
	}
	switch fault := try(func() { l.lowerAll(files) }); {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case fault != nil:
		return nil, fault
	}
	return l.program, nil
}

// A lowerer holds what is known of one program.
type lowerer struct {
	Options
	ctx      context.Context
	program  *ir.Program
	longBits int // and those of a pointer

	*unit             // in hand
	*builder          // of the function in hand
	scope    *scope   // in hand
	startup  *builder // of program.Start, which grows whenever a static is met

	units []*unit
	// definitions and variables hold what each external symbol stands for. They
	// are nil until the files are linked.
	definitions map[string]*function
	variables   map[string]*variable
	statics     []*variable // each file's globals, and the static locals
	sources     map[*ir.Function]*function
	// open says that the program meets code or data of a file that was not given.
	open bool

	codes        map[any]*ir.Code // by function, or by symbol if that has no body
	taken        []*function      // see addressTaken
	foreignCalls []foreignCall
	// numericPointers says that a number other than 0 is made a pointer. Code may lie
	// there, or a table of it.
	numericPointers bool
	addressedLabels int64 // how many have had their address taken

	// premises are the assumptions at the entry whose variables have been found.
	premises   []premise
	entry      *function
	primitives map[string]*csource.Primitive
	stubs      map[string]*csource.Stub

	fates      map[query]fate
	impossible map[*ir.Block]bool // see exclude

	// checked holds the calls whose pointers are all covered by assertions.
	checked        map[*ir.External]bool
	libraryObjects map[string]*ir.Object // such as errno
}

func (l *lowerer) lowerAll(files []*syntax.File) {
	l.startup = &builder{fn: l.program.Start}
	l.builder = l.startup
	l.start(new(ir.Block))
	for _, file := range files {
		l.declareAll(file)
	}
	l.link()
	l.entry = l.entryFunction()
	l.initialiseGlobals()
	l.lowerReachable(l.entry)
	for _, file := range files {
		if fault := file.HiddenAttribute(); fault != nil {
			panic(bailout{fault})
		}
	}
	l.unit, l.scope = l.entry.unit, l.entry.unit.fileScope
	l.distrustStreams()
	l.noteForeignCode()
	l.finishStatics()
	l.finishIndirectCalls()
	l.callEntry(l.entry)
	l.checkTermination()
	l.listAssertions()
	l.noteUncheckedCalls()
	l.noteLeaks()
	l.listUncalled()
	l.finishOutline()
}

// assuming lists something that the program is taken to keep to.
func (l *lowerer) assuming(text string) {
	if !slices.Contains(l.program.Assumptions, text) {
		l.program.Assumptions = append(l.program.Assumptions, text)
	}
}

// listAssertions collects the assertions from the code, so that none is left
// over from a rehearsal. Each has one block that fails it, but for those of termination.
func (l *lowerer) listAssertions() {
	p, units := l.program, map[*system.Assertion]int{}
	for _, f := range slices.Concat([]*ir.Function{p.Start}, p.Functions) {
		unit := slices.Index(l.units, cmp.Or(l.sources[f], l.entry).unit)
		if _, listed := units[f.Ends]; f.Ends != nil && !listed {
			p.Assertions, units[f.Ends] = append(p.Assertions, f.Ends), unit
		}
		for _, b := range f.Blocks {
			if b.Point != nil && b.Point.Ends != nil {
				p.Assertions, units[b.Point.Ends] = append(p.Assertions, b.Point.Ends), unit
			}
			if fail, ok := b.End.(*ir.Fail); ok {
				p.Assertions, units[fail.Assertion] = append(p.Assertions, fail.Assertion), unit
			}
		}
	}
	slices.SortStableFunc(p.Assertions, func(a, b *system.Assertion) int { return cmp.Or(units[a]-units[b], a.Line-b.Line) })
}

// A bailout is the panic that ends the walk at the first fault, as in go/parser.
type bailout struct{ fault *source.Error }

// try runs f, and returns the fault that it bails out with, if any.
func try(f func()) (fault *source.Error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case bailout:
			fault = r.fault
		default:
			panic(r)
		}
	}()
	f()
	return nil
}

// invalid is the bailout for what is not C.
func (l *lowerer) invalid(n cc.Node, format string, args ...any) bailout {
	return bailout{l.file.Fault(n, fmt.Sprintf(format, args...))}
}

// unsupported is the bailout for C that the IR cannot express.
func (l *lowerer) unsupported(n cc.Node, format string, args ...any) bailout {
	return l.invalid(n, format+" is not supported", args...)
}

// originOf returns where n starts.
func (l *lowerer) originOf(n cc.Node) csource.Origin { return l.file.Origin(n) }

// sourceOf returns the text of n, on one line.
func sourceOf(n cc.Node) string {
	if e, ok := n.(*evaluated); ok {
		n = e.ExpressionNode
	}
	return strings.Join(strings.Fields(cc.NodeSource(n)), " ")
}
