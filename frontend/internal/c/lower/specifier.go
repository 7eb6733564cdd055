package lower

import (
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/invar/invar/frontend/internal/c/ir"
)

// specifiers is what the declarators of one declaration have in common.
type specifiers struct {
	typ        *cType
	storage    string // the keyword, or "" for automatic storage
	attributes attributes
}

// qualifiers gathers the qualifiers of one type.
type qualifiers struct {
	isConst, volatile, atomic bool
	refusal                   string
	attributes                attributes
}

func (q *qualifiers) add(n *cc.TypeQualifier) {
	switch n.Case {
	case cc.TypeQualifierConst:
		q.isConst = true
	case cc.TypeQualifierVolatile:
		q.volatile = true
	case cc.TypeQualifierAtomic:
		q.atomic = true
	case cc.TypeQualifierAttr:
		q.attributes = q.attributes.with(n.AttributeSpecifierList)
	}
}

func (l *lowerer) qualify(t *cType, q qualifiers) *cType {
	if q.refusal != "" {
		return refused(q.refusal)
	}
	if q.atomic {
		t = l.atomic(t)
	}
	return t.qualified(q.isConst, q.volatile)
}

// A specifierList gathers the specifiers and qualifiers of one declaration.
type specifierList struct {
	qualifiers
	types []*cc.TypeSpecifier
	// Attributes just after the brace that closes an enum are the enum's own.
	afterEnum bool
	ofEnum    attributes
}

func (l *lowerer) newSpecifierList() *specifierList {
	return &specifierList{qualifiers: qualifiers{attributes: l.attributesIn()}, ofEnum: l.attributesIn()}
}

// take adds one element of a list, which is whichever argument is not nil.
func (s *specifierList) take(t *cc.TypeSpecifier, q *cc.TypeQualifier, align *cc.AlignmentSpecifier, attrs *cc.AttributeSpecifierList) {
	if q != nil && q.Case == cc.TypeQualifierAttr {
		attrs = q.AttributeSpecifierList
	} else if q != nil {
		s.add(q)
	}
	if attrs != nil && s.afterEnum {
		s.ofEnum = s.ofEnum.with(attrs)
		return
	}
	s.attributes = s.attributes.with(attrs)
	s.afterEnum = t != nil && t.Case == cc.TypeSpecifierEnum && t.EnumSpecifier.Case == cc.EnumSpecifierDef
	if t != nil {
		s.types = append(s.types, t)
	}
	if align != nil {
		s.attributes = s.attributes.and(attribute{"aligned", align.ConstantExpression, align.TypeName})
	}
}

// specifiers reads the start of a declaration. If alone, no declarator follows.
func (l *lowerer) specifiers(list *cc.DeclarationSpecifiers, alone bool) specifiers {
	s, storage := l.newSpecifierList(), ""
	for ; list != nil; list = list.DeclarationSpecifiers {
		s.take(list.TypeSpecifier, list.TypeQualifier, list.AlignmentSpecifier, list.AttributeSpecifierList)
		switch list.Case {
		case cc.DeclarationSpecifiersFunc:
			if list.FunctionSpecifier.Case == cc.FunctionSpecifierNoreturn {
				s.attributes = s.attributes.and(attribute{name: "noreturn"})
			}
		case cc.DeclarationSpecifiersStorage:
			switch class := list.StorageClassSpecifier; class.Case {
			case cc.StorageClassSpecifierAuto, cc.StorageClassSpecifierRegister:
			case cc.StorageClassSpecifierThreadLocal: // a run has one thread
			case cc.StorageClassSpecifierTypedef, cc.StorageClassSpecifierExtern, cc.StorageClassSpecifierStatic:
				storage = class.Token.SrcStr()
			default:
				s.refusal = "`" + class.Token.SrcStr() + "`"
			}
		}
	}
	return specifiers{typ: l.qualify(l.specifiedType(s.types, s.ofEnum, alone), s.qualifiers), storage: storage, attributes: s.attributes}
}

// memberType reads the start of a member's declaration, or of a type name.
func (l *lowerer) memberType(list *cc.SpecifierQualifierList) (*cType, attributes) {
	s := l.newSpecifierList()
	for ; list != nil; list = list.SpecifierQualifierList {
		s.take(list.TypeSpecifier, list.TypeQualifier, list.AlignmentSpecifier, list.AttributeSpecifierList)
	}
	return l.qualify(l.specifiedType(s.types, s.ofEnum, false), s.qualifiers), s.attributes
}

// specifiedType returns the type that a list of specifiers names; int, if the
// list is empty.
func (l *lowerer) specifiedType(specifiers []*cc.TypeSpecifier, ofEnum attributes, alone bool) *cType {
	if len(specifiers) == 1 {
		switch s := specifiers[0]; s.Case {
		case cc.TypeSpecifierEnum:
			return l.enum(s.EnumSpecifier, ofEnum)
		case cc.TypeSpecifierStructOrUnion:
			return l.recordType(s.StructOrUnionSpecifier, alone)
		case cc.TypeSpecifierTypeofExpr:
			t := l.typeOf(s.ExpressionList)
			if t.isVariablyModified() && !l.scope.noCode { // then the operand is evaluated
				t = l.designate(s.ExpressionList).typ
			}
			return t.placed(0)
		case cc.TypeSpecifierTypeofType:
			return l.typeName(s.TypeName)
		case cc.TypeSpecifierAtomic:
			return l.atomic(l.typeName(s.AtomicTypeSpecifier.TypeName))
		case cc.TypeSpecifierTypeName:
			if t, ok := l.lookup(s.Token.SrcStr()).(*cType); ok {
				return t
			}
		}
	}
	keywords := make([]string, len(specifiers))
	for i, s := range specifiers {
		if keywords[i] = s.Token.SrcStr(); keywords[i] == "" {
			keywords[i] = sourceOf(s)
		}
	}
	if slices.Equal(keywords, []string{"void"}) {
		return voidType
	}
	if t := l.namedType(keywords); t != nil {
		return t
	}
	t := refused("the type `" + strings.Join(keywords, " ") + "`")
	t.exotic = true
	return t
}

// namedType returns the type that the keywords name, in whatever order, or nil.
func (l *lowerer) namedType(keywords []string) *cType {
	kind, signs := ir.Signed, 0
	var rest []string
	for _, word := range keywords {
		switch word {
		case "unsigned":
			kind = ir.Unsigned
			signs++
		case "signed", "__signed", "__signed__":
			signs++
		default:
			rest = append(rest, word)
		}
	}
	slices.Sort(rest)
	name := strings.Join(rest, " ")
	if t := l.signlessType(name); t != nil && signs == 0 {
		return t
	}
	if signs > 1 {
		return nil
	}
	switch name {
	case "char":
		return number(ir.Type{Kind: kind, Bits: 8})
	case "short", "int short":
		return number(ir.Type{Kind: kind, Bits: 16})
	case "", "int":
		return number(ir.Type{Kind: kind, Bits: ir.Int.Bits})
	case "long", "int long":
		return l.long(kind, 1)
	case "long long", "int long long":
		return l.long(kind, 2)
	case "__uint128_t":
		kind = ir.Unsigned
		fallthrough
	case "__int128", "__int128_t":
		if !l.program.ILP32 {
			return number(ir.Type{Kind: kind, Bits: 128})
		}
	}
	return nil
}

// signlessType returns the type that has this name without signed or unsigned, or nil.
func (l *lowerer) signlessType(name string) *cType {
	float := func(bits int, rank int8) *cType { return ranked(ir.Type{Kind: ir.Float, Bits: bits}, rank) }
	switch name {
	case "char":
		return l.plainChar()
	case "_Bool":
		return number(ir.Type{Kind: ir.Bool, Bits: 8})
	case "float":
		return float(32, 0)
	case "double":
		return float(64, 0)
	case "double long":
		return float(64+l.longBits, 0)
	case "_Float32":
		return float(32, 1)
	case "_Float64":
		return float(64, 1)
	case "_Float32x":
		return float(64, -1)
	case "_Float64x":
		return float(64+l.longBits, -1)
	}
	return nil
}
