package lower

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/invar/invar/frontend/internal/c/ir"
)

// Patterns are compiled on first use: most programs need none, and all would wait.
func pattern(text string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(text) })
}

// refusalOf returns why the function name is refused, or "".
func refusalOf(name string) string {
	bare := strings.TrimLeft(strings.TrimPrefix(name, "__builtin"), "_")
	switch {
	case isInputName(name):
	case hasPrefix(name, "pthread_", "thrd_", "mtx_", "cnd_", "omp_", "__VERIFIER_atomic_"),
		slices.Contains([]string{"clone", "vfork", "CreateThread", "_beginthread", "_beginthreadex"}, name):
		return "invar cannot follow threads"
	case slices.Contains([]string{"setjmp", "longjmp", "sigsetjmp", "siglongjmp"}, strings.TrimSuffix(bare, "_chk")),
		slices.Contains([]string{"getcontext", "setcontext", "makecontext", "swapcontext"}, bare):
		return "invar cannot follow non-local jumps"
	}
	return ""
}

func hasPrefix(name string, prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
}

// isReserved reports whether name belongs to a compiler or a verifier, which may
// give it any meaning.
func isReserved(name string) bool {
	return !isInputName(name) && hasPrefix(name, "__builtin_", "__sync_", "__atomic_", "__VERIFIER_", "__CPROVER_")
}

// A signature is what the catalogue says of one function.
type signature struct {
	result string
	params []string
	rest   string // "..." or "out...", if it takes further arguments
	// sizes has, for each parameter, the arguments whose product counts its bytes.
	sizes  [][]int
	traits trait
	model  model // nil if the signature says all that is known
	// onStream says that it works on a stream, named or not.
	onStream bool
}

// signatures remembers what lookUp has said of each name.
var signatures sync.Map

// lookUp returns the signature of a name, or nil. A program calls few of the
// functions, so the catalogue is not indexed.
func lookUp(name string) *signature {
	for _, f := range modelled {
		if hasWord(f.names, name) {
			s := parseSignature(f.signature, f.traits)
			s.model = f.model
			return &s
		}
	}
	variants := []struct{ suffix, keywords string }{{"", "double"}, {"f", "float"}, {"l", "long double"}}
	for _, f := range slices.Backward(catalogue) {
		for _, v := range variants {
			stem, ok := strings.CutSuffix(name, v.suffix)
			if ok && (v.suffix == "" || strings.Contains(f.signature, "real")) && hasWord(f.names, stem) {
				return new(parseSignature(strings.ReplaceAll(f.signature, "real", v.keywords), f.traits))
			}
		}
	}
	return nil
}

func hasWord(text, word string) bool {
	return strings.Contains(text, word) && slices.Contains(strings.Fields(text), word)
}

func parseSignature(text string, traits trait) signature {
	result, params, _ := strings.Cut(strings.TrimSuffix(text, ")"), "(")
	s := signature{result: result, traits: traits, onStream: strings.Contains(params, "stream")}
	for param := range strings.SplitSeq(params, ", ") {
		switch param {
		case "", "[stream]":
		case "...", "out...":
			s.rest = param
		default:
			word, size, _ := strings.Cut(strings.TrimSuffix(param, "]"), "[")
			var factors []int
			for digit := range strings.FieldsFuncSeq(size, func(r rune) bool { return r == '*' }) {
				factors = append(factors, int(digit[0]-'0'))
			}
			s.params, s.sizes = append(s.params, word), append(s.sizes, factors)
		}
	}
	return s
}

// libraryName returns name without the prefix that gcc or glibc may have given it.
func libraryName(name string) string {
	for _, prefix := range []string{"__builtin_", "__isoc99_", "__isoc23_"} {
		name = strings.TrimPrefix(name, prefix)
	}
	return name
}

func signatureOf(name string) (signature, bool) {
	entry, known := signatures.Load(name)
	if !known {
		entry, _ = signatures.LoadOrStore(name, cmp.Or(lookUp(name), lookUp(libraryName(name))))
	}
	if s := entry.(*signature); s != nil {
		return *s, true
	}
	return signature{}, false
}

// typeNamed returns the type that a word of the catalogue stands for; nil, if it
// stands for several.
func (l *lowerer) typeNamed(word string) *cType {
	switch {
	case word == "void":
		return voidType
	case word == "size_t":
		return number(l.sizeType())
	case isPointerWord(word):
		return l.pointerTo(voidType)
	}
	return l.namedType(strings.Fields(word))
}

func isPointerWord(word string) bool {
	return slices.Contains([]string{"pointer", "string", "heap", "out", "stream", "buffer", "format", "list"}, word)
}

// implicitResult returns the result type of a function that is not declared. As
// in C89 it is int, unless gcc knows better or the name of an input tells.
func (l *lowerer) implicitResult(name string) *cType {
	if isInputName(name) {
		return l.inputResult(name)
	}
	if s, ok := signatureOf(name); ok && s.traits&builtin != 0 {
		return l.typeNamed(s.result)
	}
	return intType
}

// fitsLibrary reports whether a call of name could be one of the library's
// function, and not of another file's, such as read(&x) or log("text").
func fitsLibrary(name string, result *cType, args []value) bool {
	s, ok := signatureOf(name)
	if !ok || len(args) < len(s.params) || len(args) > len(s.params) && s.rest == "" {
		return false
	}
	if s.model != nil && result.kind != voidKind && (s.result == "pointer" && result.kind != pointerKind || s.result != "pointer" && !result.isInteger()) {
		return false
	}
	isFloat := s.result == "float" || strings.HasSuffix(s.result, "double")
	if isFloat && s.traits&builtin != 0 && result.scalar.Kind != ir.Float {
		return false
	}
	return slices.EqualFunc(s.params, args[:len(s.params)], fitsParameter)
}

func fitsParameter(param string, x value) bool {
	switch {
	case param == "list":
		return true
	case !isPointerWord(param):
		return x.typ.kind == numberKind
	case x.typ.kind == pointerKind:
		return param != "string" || x.typ.elem.kind != recordKind
	}
	return x.typ.kind == numberKind && isZero(x.expr())
}

// libraryArguments converts args as gcc does for a function that it knows, where
// no declaration has done so.
func (l *lowerer) libraryArguments(site callSite, args []value) []value {
	s, _ := signatureOf(site.callee.name)
	if site.typ.prototyped || s.traits&builtin == 0 || !fitsLibrary(site.callee.name, site.typ.elem, args) {
		return args
	}
	for i, param := range s.params {
		if t := l.typeNamed(param); t != nil && param != "list" {
			args[i] = l.converted(site, args[i], t)
		}
	}
	return args
}

// libraryWrites returns those of args that the function name writes through, and
// whether it is known to write nothing else. The call must fit the library.
func libraryWrites(name string, args []value) (writes []ir.Expr, known bool) {
	s, ok := signatureOf(name)
	if !ok || s.traits&opaque != 0 {
		return nil, false
	}
	writesRest := s.rest == "out..."
	for i, x := range args {
		param := "..."
		if i < len(s.params) {
			param = s.params[i]
		}
		switch {
		case param == "format":
			writesRest = mayCount(x.expr())
		case param == "list" && writesRest:
			return nil, false
		case param == "out", param == "buffer" && !isZero(x.expr()), param == "..." && writesRest && x.typ.isScalar():
			writes = append(writes, x.expr())
		}
	}
	return writes, true
}

// countingFormat finds the one conversion of printf that writes: %n.
var countingFormat = pattern(`%[^a-zA-Z%]*[IhlLqjztZ]*n`)

func mayCount(format ir.Expr) bool {
	text, ok := format.(*ir.String)
	return !ok || countingFormat().MatchString(text.Bytes)
}

// distrustStreams makes unknown functions of those that work on a stream, if the
// program can give one its own memory. Any of them may then change that memory.
func (l *lowerer) distrustStreams() {
	var onStreams []*ir.External
	inMemory := false
	for _, f := range l.program.Functions {
		for _, b := range f.Blocks {
			for _, instr := range b.Instrs {
				call, ok := instr.(*ir.External)
				if !ok {
					continue
				}
				s, _ := signatureOf(call.Name)
				if i := slices.Index(s.params, "buffer"); i >= 0 && i < len(call.Args) && !isZero(call.Args[i]) {
					inMemory = true
				}
				if s.onStream {
					onStreams = append(onStreams, call)
				}
			}
		}
	}
	for _, call := range onStreams {
		call.Library = call.Library && !inMemory
	}
}

// noteReplacements lists an assumption if the program has its own function in place
// of one that a call of the library's function name may come to. That is the plain
// form of a builtin, or an allocator, which glibc lets a program replace.
func (l *lowerer) noteReplacements(name string) {
	replaceable := []string{libraryName(name)}
	if s, _ := signatureOf(name); s.onStream || s.result == "pointer" && !slices.Contains(s.params, "out") {
		replaceable = append(replaceable, "malloc", "calloc", "realloc", "free")
	}
	for _, symbol := range replaceable {
		if f := l.definitions[symbol]; f != nil && f.strength != inlineOnly {
			l.assuming("the C library and gcc's builtins do not call the program's own `" + symbol + "`")
		}
	}
}
