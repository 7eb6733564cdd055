package preprocess

// A macro is a definition. Exactly one of body and compute gives its value.
type macro struct {
	parameters map[string]int // their positions; nil if it takes no arguments
	variadic   bool           // the last parameter takes the remaining arguments
	body       []Token
	compute    computation
	// unread, if it has a file, is the name in a #define whose rest is yet to be read.
	// A program uses few of the thousands of macros that system headers define.
	unread Place

	keyword   bool // it stands in for a keyword of gcc, so it does not count as defined
	asserts   bool // it is the program's own assertion
	expanding bool // its expansion is being read, and so it is not expanded again
}

// Optimising is the macro of gcc's -O. System headers do not see it: they would
// only put inline and fortified forms in place of the functions that invar knows.
const Optimising = "__OPTIMIZE__"

func (p *Preprocessor) defined(name string) bool {
	m := p.macros[name]
	return m != nil && !m.keyword && (name != Optimising || !p.input().file.system)
}

// define obeys a #define, whose name is the next token of in.
func (p *Preprocessor) define(in *input, directive Token) {
	name := in.ahead
	if name.first || name.Kind != Identifier {
		panic(directive.Fault("#define needs the name of a macro"))
	}
	m := &macro{keyword: in.keywords}
	if in.file.system {
		m.unread = name.Place
		in.skipLine()
	} else {
		m.read(name, p.restOfLine(in)[1:])
	}
	m.asserts = p.isOwnAssertion(name)
	p.macros[name.Text] = m
}

// complete reads the rest of the definition, if that was put off.
func (m *macro) complete() {
	f := m.unread.file
	if f == nil {
		return
	}
	l := lexer{file: f, offset: m.unread.offset, end: len(f.text)}
	name := l.next()
	var rest []Token
	for t := l.next(); !t.first; t = l.next() {
		rest = append(rest, t)
	}
	m.read(name, rest)
	m.unread = Place{}
}

// isIdentity reports whether m is as in #define stdin stdin.
func (m *macro) isIdentity(name string) bool {
	return m.parameters == nil && len(m.body) == 1 && m.body[0].Text == name
}

// read takes what follows the name in a #define.
func (m *macro) read(name Token, rest []Token) {
	m.body = rest
	if len(rest) > 0 && rest[0].Text == "(" && !rest[0].Space {
		m.body = m.readParameters(name, rest[1:])
	}
	for i, t := range m.body {
		last := i == len(m.body)-1
		if t.Text == "##" && (i == 0 || last) {
			panic(t.Fault("## needs a token on each side"))
		}
		if t.Text == "#" && m.parameters != nil && (last || !m.isParameter(m.body[i+1])) {
			panic(t.Fault("# needs a parameter after it"))
		}
	}
}

func (m *macro) isParameter(t Token) bool {
	_, ok := m.parameters[t.Text]
	return ok
}

// readParameters reads up to the closing parenthesis, and returns what follows.
func (m *macro) readParameters(name Token, rest []Token) []Token {
	m.parameters = map[string]int{}
	if len(rest) > 0 && rest[0].Text == ")" {
		return rest[1:]
	}
	for len(rest) > 1 && !m.isParameter(rest[0]) && (rest[0].Kind == Identifier || rest[0].Text == "...") {
		parameter := rest[0].Text
		if parameter == "..." {
			parameter, m.variadic = "__VA_ARGS__", true
		} else if len(rest) > 2 && rest[1].Text == "..." {
			rest, m.variadic = rest[1:], true
		}
		if m.isParameter(Token{Text: parameter}) {
			break
		}
		m.parameters[parameter] = len(m.parameters)
		if rest[1].Text == ")" {
			return rest[2:]
		}
		if rest[1].Text != "," || m.variadic {
			break
		}
		rest = rest[2:]
	}
	panic(name.Fault("the parameters of the macro `%s` are malformed", name.Text))
}
