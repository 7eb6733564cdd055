package lower

import (
	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/c/ir"
)

// A parameter is one of a function's.
type parameter struct {
	name cc.Token // empty if it has none
	typ  *cType
	// retype works out typ again, in the scope in hand. It is nil if the parameter
	// is only named.
	retype func() *cType
	// rank orders the declarations of the old style, which need not follow the names.
	rank int
}

// declaredType returns the type that d declares, given that of its specifiers.
// Each step from the outside in derives a type from the one so far.
func (l *lowerer) declaredType(t *cType, d *cc.Declarator) *cType {
	name := d.Name()
	for d != nil {
		t = l.pointers(t, d.Pointer)
		direct := d.DirectDeclarator
		for ; direct.DirectDeclarator != nil; direct = direct.DirectDeclarator {
			switch direct.Case {
			case cc.DirectDeclaratorFuncParam:
				t = l.functionType(t, direct.ParameterTypeList)
			case cc.DirectDeclaratorFuncIdent:
				t = &cType{kind: functionKind, elem: t}
				for list := direct.IdentifierList; list != nil; list = list.IdentifierList {
					t.params = append(t.params, parameter{name: list.Token2, typ: intType})
				}
			default:
				t = l.arrayType(t, direct.AssignmentExpression, name)
			}
		}
		d = direct.Declarator
	}
	return t
}

// abstractType is declaredType for a declarator without a name, which may be nil.
func (l *lowerer) abstractType(t *cType, d *cc.AbstractDeclarator) *cType {
	for d != nil {
		t = l.pointers(t, d.Pointer)
		direct := d.DirectAbstractDeclarator
		for d = nil; direct != nil; direct = direct.DirectAbstractDeclarator {
			switch direct.Case {
			case cc.DirectAbstractDeclaratorDecl:
				d = direct.AbstractDeclarator
			case cc.DirectAbstractDeclaratorFunc:
				t = l.functionType(t, direct.ParameterTypeList)
			default:
				t = l.arrayType(t, direct.AssignmentExpression, "")
			}
		}
	}
	return t
}

// typeName returns the type in a cast or after sizeof.
func (l *lowerer) typeName(n *cc.TypeName) *cType {
	t, attrs := l.memberType(n.SpecifierQualifierList)
	return attrs.onType(l.abstractType(t, n.AbstractDeclarator))
}

func (l *lowerer) pointers(t *cType, p *cc.Pointer) *cType {
	for ; p != nil; p = p.Pointer {
		q := qualifiers{attributes: l.attributesIn()}
		for list := p.TypeQualifiers; list != nil; list = list.TypeQualifiers {
			q.add(list.TypeQualifier)
		}
		t = q.attributes.onType(l.qualify(l.pointerTo(t), q))
	}
	return t
}

// arrayType returns the type of the array name. A length that is no constant is
// evaluated now, and kept for as long as the type is in scope.
func (l *lowerer) arrayType(elem *cType, length cc.ExpressionNode, name string) *cType {
	if length == nil {
		return arrayOf(elem, nil)
	}
	if n, ok := l.constant(length); ok {
		size := n
		if elem.flaw() == "" {
			if c, ok := l.sizeOf(elem).(*ir.Const); ok && !c.Value.IsZero() {
				size = n.Mul(c.Value)
			}
		}
		if n.Sign() < 0 || !holds(l.longType(), size) {
			panic(l.invalid(length, "an array cannot have the length %s", n))
		}
		return arrayOf(elem, &ir.Const{Of: l.sizeType(), Value: n})
	}
	if l.scope.noCode || l.scope == l.fileScope {
		return arrayOf(refused("an array whose length `"+sourceOf(length)+"` is no constant"), nil)
	}
	l.forbidInAnnotation(length)
	live := len(l.live)
	n := l.integerValue(length)
	l.release(live)
	v := &ir.Var{Of: n.Type(), Name: "length(" + name + ")"}
	l.live = append(l.live, v)
	l.assign(v, n)
	return arrayOf(elem, v)
}

func (l *lowerer) functionType(result *cType, params *cc.ParameterTypeList) *cType {
	t := &cType{kind: functionKind, elem: result, prototyped: params != nil}
	if params == nil {
		return t
	}
	t.variadic = params.Case == cc.ParameterTypeListVar
	l.openScope()
	l.scope.noCode = true
	for list := params.ParameterList; list != nil; list = list.ParameterList {
		if p := l.parameter(list.ParameterDeclaration); p.typ.kind != voidKind || list.ParameterDeclaration.Declarator != nil {
			t.params = append(t.params, p)
			// It hides a constant of its name from the lengths of later arrays.
			l.scope.symbols[p.name.SrcStr()] = enumerator{}
		}
	}
	l.closePrototype(t)
	return t
}

// closePrototype closes the scope of the parameters of t.
func (l *lowerer) closePrototype(t *cType) {
	t.inPrototype = l.scope.symbols
	for _, p := range t.params {
		delete(t.inPrototype, p.name.SrcStr())
	}
	l.closeScope()
}

func (l *lowerer) parameter(n *cc.ParameterDeclaration) parameter {
	spec, p := l.specifiers(n.DeclarationSpecifiers, false), parameter{retype: func() *cType { return l.parameter(n).typ }}
	if n.Declarator != nil {
		p.name, p.typ = n.Declarator.NameTok(), l.declaredType(spec.typ, n.Declarator)
	} else {
		p.typ = l.abstractType(spec.typ, n.AbstractDeclarator)
	}
	p.typ = spec.attributes.with(n.AttributeSpecifierList).onObject(l.adjusted(p.typ))
	if t := p.typ; t.transparent && t.kind == recordKind && len(t.record.fields) > 0 {
		p.typ = t.record.fields[0].typ
	}
	return p
}

// adjusted returns the type of a parameter that is declared as t.
func (l *lowerer) adjusted(t *cType) *cType {
	switch t.kind {
	case arrayKind:
		return l.pointerTo(t.elem)
	case functionKind:
		return l.pointerTo(t)
	}
	return t
}
