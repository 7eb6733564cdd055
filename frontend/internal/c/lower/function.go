package lower

import (
	"maps"
	"math"
	"slices"

	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/c/ir"
	"github.com/invar/invar/internal/syntax/csource"
	"github.com/invar/invar/system"
)

// A function is all that one file says of one.
type function struct {
	linkage
	name     string
	typ      *cType
	noReturn bool
	implicit bool   // it is not declared
	oldStyle bool   // its definition has no prototype
	refusal  string // why it cannot be called
	aliasOf  string // the symbol that the attribute alias names

	// What decides its strength: whether it has GNU C's old meaning of inline, and
	// how its declarations are marked.
	gnuInline                   bool
	plain, inline, externInline bool

	// declaration is one that can take a contract, and gives it declaredType.
	declaration  csource.Position
	declaredType *cType

	def   *cc.FunctionDefinition // nil if it has no body
	code  *ir.Function
	stage stage
}

// A stage says how far the lowering of a body is.
type stage uint8

const (
	waiting stage = iota
	started
	lowered
)

func (l *lowerer) declareFunction(name cc.Token, t *cType, list *cc.DeclarationSpecifiers, storage string, attrs attributes) *function {
	f := l.functions[name.SrcStr()]
	if f == nil {
		f = &function{name: name.SrcStr(), typ: t, linkage: linkage{unit: l.unit, at: l.originOf(name), symbol: name.SrcStr()}}
		l.functions[f.name] = f
	}
	if f.def == nil && t.prototyped {
		f.typ = t
	}
	f.internal = f.internal || storage == "static"
	f.isWeak = f.isWeak || attrs.has("weak")
	f.gnuInline = f.gnuInline || attrs.has("gnu_inline") || l.file.Flags.GNUInline
	switch {
	case !isInline(list):
		f.plain = true
	case storage == "extern":
		f.externInline = true
	default:
		f.inline = true
	}
	l.onFunction(attrs, name, f)
	l.bind(name, f)
	return f
}

func isInline(list *cc.DeclarationSpecifiers) bool {
	for ; list != nil; list = list.DeclarationSpecifiers {
		if list.Case == cc.DeclarationSpecifiersFunc && list.FunctionSpecifier.Case == cc.FunctionSpecifierInline {
			return true
		}
	}
	return false
}

// weigh sets the strength of f, once its file is read. An inline definition (C11
// §6.7.4) gives way to any other.
func (f *function) weigh() {
	switch {
	case f.def == nil && f.aliasOf == "":
	case f.def != nil && (f.gnuInline && isInline(f.def.DeclarationSpecifiers) && !f.inline || !f.gnuInline && !f.plain && !f.externInline):
		f.strength = inlineOnly
	case f.isWeak:
		f.strength = weak
	default:
		f.strength = strong
	}
}

// definition declares the function that def defines. Its body waits for a call.
func (l *lowerer) definition(def *cc.FunctionDefinition) {
	name, spec := def.Declarator.NameTok(), l.specifiers(def.DeclarationSpecifiers, false)
	t := l.declaredType(spec.typ, def.Declarator)
	if t.kind != functionKind {
		panic(l.invalid(name, "`%s` has a body, but is no function", name.Src()))
	}
	f := l.declareFunction(name, t, def.DeclarationSpecifiers, spec.storage, spec.attributes)
	if f.def != nil {
		panic(l.invalid(name, "`%s` is defined twice", name.Src()))
	}
	f.typ, f.def, f.code = l.withOldParameters(t, def.DeclarationList), def, &ir.Function{Name: f.name, At: l.originOf(name)}
	f.at, f.oldStyle, l.sources[f.code] = f.code.At, !t.prototyped, f
}

// withOldParameters returns t with the parameter types that list declares, as
// in f(x) long x; { }.
func (l *lowerer) withOldParameters(t *cType, list *cc.DeclarationList) *cType {
	u := *t
	u.params, u.prototyped = slices.Clone(t.params), true
	if list == nil {
		return &u
	}
	l.openScope()
	l.scope.noCode = true
	rank := 1
	for ; list != nil; list = list.DeclarationList {
		spec := l.specifiers(list.Declaration.DeclarationSpecifiers, false)
		for names := list.Declaration.InitDeclaratorList; names != nil; names = names.InitDeclaratorList {
			d := names.InitDeclarator
			i := slices.IndexFunc(u.params, func(p parameter) bool { return p.name.SrcStr() == d.Declarator.Name() })
			if i < 0 {
				panic(l.invalid(d, "`%s` is not a parameter", d.Declarator.Name()))
			}
			p := &u.params[i]
			p.retype = func() *cType {
				return spec.attributes.with(d.AttributeSpecifierList).onObject(l.adjusted(l.declaredType(spec.typ, d.Declarator)))
			}
			p.typ, p.rank = p.retype(), rank
			rank++
			l.scope.symbols[p.name.SrcStr()] = enumerator{} // as in a prototype
		}
	}
	l.closePrototype(&u)
	return &u
}

// lowerBody makes the code of f, unless that is done or under way.
func (l *lowerer) lowerBody(f *function) {
	if f.stage != waiting || l.entry == nil {
		return
	}
	f.stage = started
	defer func() {
		if f.stage == started { // a rehearsal may survive the fault, and must not hide it
			f.stage = waiting
		}
	}()
	*f.code = ir.Function{Name: f.name, At: f.code.At}
	l.within(&builder{fn: f.code, at: f.code.At, result: f.typ.elem}, f.unit.fileScope, func() { l.body(f) })
	f.stage = lowered
}

func (l *lowerer) body(f *function) {
	if l.result.kind != voidKind {
		l.require(f.def.Declarator, l.result)
	}
	for _, cell := range l.cellsOf(l.result) {
		l.fn.Results = append(l.fn.Results, &ir.Var{Of: cell.Of, Name: "return" + cell.Name, Dims: cell.Dims, Union: cell.Union})
	}
	exit := new(ir.Block)
	l.targets.onReturn = exit

	l.openScope()
	l.scope.function = l.builder
	maps.Copy(l.scope.symbols, f.typ.inPrototype)
	l.parameters(f.typ)
	l.noteHead(f)
	if f == l.entry {
		l.pending = slices.Clone(l.Assume)
		l.premises = l.declaredPremises()
	}
	leaveContract := l.enterContract(f)
	l.blockItems(f.def.CompoundStatement.BlockItemList, nil)
	l.requireAssumed()
	l.checkLabels()
	l.finishComputedGotos()
	l.noteIdleAssertions(f)
	l.at = l.originOf(f.def.CompoundStatement.Token2)
	leaveContract()
	l.fallInto(exit)
	if f == l.entry {
		exit.Point = &ir.Point{Kind: system.Exit, At: l.at}
	} else {
		exit.Scope = slices.Clone(l.fn.Params)
	}
	exit.Scope = append(exit.Scope, l.fn.Results...)
	l.end(&ir.Return{})
}

// parameters declares those of the function type t, and starts the first block.
func (l *lowerer) parameters(t *cType) {
	params := t.params
	vars := make([]*variable, len(params))
	for i, p := range params {
		vars[i] = &variable{name: p.name, typ: p.typ}
		l.allocate(vars[i])
	}
	if t.variadic {
		l.further = l.temporaries(l.pointerTo(voidType))[0]
	}
	l.fn.Params = slices.Clone(l.live)
	l.start(new(ir.Block))
	order := make([]int, len(params))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return params[i].rank - params[j].rank })
	for _, i := range order {
		p := params[i]
		// Only now can the lengths in int a[n][n] be evaluated.
		if p.retype != nil && p.typ.leadsToRefusal() {
			vars[i].typ = p.retype()
		}
		if p.name.SrcStr() != "" {
			l.bind(p.name, vars[i])
		}
	}
}

// callEntry ends the code that runs first: it calls entry with any arguments.
func (l *lowerer) callEntry(entry *function) {
	call := &ir.Call{Callee: entry.code, Next: new(ir.Block), At: entry.code.At}
	live := len(l.live)
	for _, p := range entry.code.Params {
		arg := &ir.Var{Of: p.Of, Dims: p.Dims, Union: p.Union}
		l.emit(&ir.Input{Var: arg, From: p.Name, At: call.At})
		call.Args, l.live = append(call.Args, arg), append(l.live, arg)
	}
	l.at = call.At
	if params := entry.typ.params; l.Entry == "main" && len(params) > 1 && params[0].typ.isInteger() && params[1].typ.kind == pointerKind {
		l.stopOutside(call.Args[0], 0, math.MaxInt32) // argc, by C11 §5.1.2.2.1
		if l.checks(Memory) && uses(entry.code, entry.code.Params[1]) {
			call.Args[1] = l.commandLine(call.Args[0].(*ir.Var))
		}
	}
	l.assumeOfCall(call)
	l.assumeContract(entry, call)
	l.release(live)
	l.end(call)
	l.start(call.Next)
	l.end(&ir.Stop{})
}
