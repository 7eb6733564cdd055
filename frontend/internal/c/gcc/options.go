package gcc

import (
	"errors"
	"slices"
	"strings"
	"sync"
)

// An option is some of gcc's flags that have one effect.
type option struct {
	// spellings has blanks between them. NAME* is any flag that starts so, and its
	// value is the rest. NAME: has a value too, either joined to it or as the next
	// argument. The longest spelling that fits a flag counts.
	spellings string
	apply     func(c *Command, value string) error
}

// honoured returns the options that Flags can express.
func honoured() []option {
	set := func(change func(*Command)) func(*Command, string) error {
		return func(c *Command, _ string) error { change(c); return nil }
	}
	search := func(list func(*Command) *[]string) func(*Command, string) error {
		return func(c *Command, dir string) error { *list(c) = append(*list(c), c.dir.Resolve(dir)); return nil }
	}
	return []option{
		{"-I:", search(func(c *Command) *[]string { return &c.IncludeDirs })},
		{"-iquote:", search(func(c *Command) *[]string { return &c.QuoteDirs })},
		{"-isystem:", search(func(c *Command) *[]string { return &c.SystemDirs })},
		{"-idirafter:", search(func(c *Command) *[]string { return &c.AfterDirs })},
		{"-include:", (*Command).include},
		{"-D:", (*Command).define},
		{"-U:", (*Command).undefine},
		{"-Wl,* -Xlinker:", checkLinkerFlags},
		{"-x:", (*Command).setLanguage},
		{"-std=* --std=*", (*Command).setStandard},
		{"-target: --target=*", (*Command).setTarget},
		{"-ansi", set(func(c *Command) { c.Standard = "c89" })},
		{"-m32", set(func(c *Command) { c.ILP32 = true })},
		{"-m64", set(func(c *Command) { c.ILP32 = false })},
		{"-funsigned-char -fno-signed-char", set(func(c *Command) { c.UnsignedChar = true })},
		{"-fsigned-char -fno-unsigned-char", set(func(c *Command) { c.UnsignedChar = false })},
		{"-fwrapv -fno-strict-overflow", set(func(c *Command) { c.Wraps = true })},
		{"-fno-wrapv -fstrict-overflow -ftrapv", set(func(c *Command) { c.Wraps = false })},
		{"-fcommon", set(func(c *Command) { c.Common = true })},
		{"-fno-common", set(func(c *Command) { c.Common = false })},
		{"-fgnu89-inline", set(func(c *Command) { c.askedForGNU89 = true })},
		{"-fno-gnu89-inline", set(func(c *Command) { c.askedForGNU89 = false })},
		{"-O0", set(func(c *Command) { c.Goal = Nothing })},
		{"-O*", set(func(c *Command) { c.Goal = Speed })},
		{"-Os -Oz", set(func(c *Command) { c.Goal = Size })},
		{"-fno-inline", set(func(c *Command) { c.NoInline = true })},
		{"-finline", set(func(c *Command) { c.NoInline = false })},
		{"-pthread", func(c *Command, _ string) error { return c.define("_REENTRANT") }},
		{"-ffreestanding", func(c *Command, _ string) error {
			return errors.Join(c.undefine("__STDC_HOSTED__"), c.define("__STDC_HOSTED__=0"))
		}},
		{"-march=*", func(c *Command, name string) error { c.Processor = append(c.Processor, "-march="+name); return nil }},
	}
}

// harmless are the flags that leave the meaning of a correct program as it is: those
// for warnings, debugging, optimisation, hardening, output and linking, and those
// that only restate a default.
//
//nolint:misspell // gcc's spelling
const harmless = `
	-c -S -E -o: -v -pipe -save-temps* -M -MM -MD -MMD -MP -MG -MF: -MT: -MQ: -MJ: -Qunused-arguments
	-W* -w -pedantic -pedantic-errors --pedantic -fsyntax-only -fanalyzer -fdiagnostics-* -fno-diagnostics-*
	-fcolor-diagnostics -fno-color-diagnostics -fmessage-length=* -fmax-errors=* -ferror-limit=*
	-g* -p -pg --coverage -fprofile-* -ftest-coverage -fdebug-* -ffile-prefix-map=* -fmacro-prefix-map=*
	-fvar-tracking* -fno-var-tracking* -frecord-gcc-switches -fstack-usage -fverbose-asm -fdump-* -fno-ident
	--param: -flto* -fno-lto -ffat-lto-objects -fno-fat-lto-objects -fuse-linker-plugin -fwhole-program
	-finline* -fno-inline* -funroll-* -fno-unroll-* -ftree-* -fno-tree-* -fipa-* -fno-ipa-* -falign-*
	-fomit-frame-pointer -fno-omit-frame-pointer -foptimize-sibling-calls -fno-optimize-sibling-calls
	-fstrict-aliasing -fno-strict-aliasing -fdelete-null-pointer-checks -fno-delete-null-pointer-checks
	-fbuiltin -fno-builtin* -fno-math-errno -fno-trapping-math -fno-jump-tables -fexpensive-optimizations
	-fstack-protector* -fno-stack-protector -fstack-clash-protection -fno-stack-clash-protection -fstack-check*
	-fcf-protection* -fsanitize* -fno-sanitize* -fzero-call-used-regs=* -ftrivial-auto-var-init=*
	-fpic -fPIC -fpie -fPIE -fno-pic -fno-PIC -fno-pie -fno-PIE -fplt -fno-plt -fvisibility* -ftls-model=*
	-fno-semantic-interposition -ffunction-sections -fdata-sections -fexceptions -fno-exceptions
	-funwind-tables -fno-unwind-tables -fasynchronous-unwind-tables -fno-asynchronous-unwind-tables
	-l: -L: -s -static -static-* -shared -rdynamic -pie -no-pie -nostdlib -nostartfiles -nodefaultlibs -fuse-ld=*
	-Xassembler: -mtune=* -mcmodel=* -mno-red-zone -momit-leaf-frame-pointer -mno-omit-leaf-frame-pointer
	-march=x86-64 -mmmx -msse -msse2 -mfpmath=sse -fhosted -fno-short-enums -fno-short-wchar -fsigned-bitfields
	-fno-trapv -fno-fast-math -ffp-contract=off -fexcess-precision=standard -fno-openmp -fdollars-in-identifiers
	-finput-charset=UTF-8 -finput-charset=utf-8 -fexec-charset=UTF-8 -fexec-charset=utf-8`

// refused returns the options that may change the meaning in other ways.
func refused() []option {
	because := func(cause string) func(*Command, string) error {
		return func(*Command, string) error { return errors.New(cause) }
	}
	return []option{
		{"-fshort-enums -fshort-wchar -fpack-struct* -funsigned-bitfields -mms-bitfields -malign-double -mlong-double-* -fsso-struct=*",
			because("it changes the layout of types")},
		{"-ffast-math -Ofast -funsafe-math-optimizations -ffinite-math-only -fsingle-precision-constant -mfpmath=*",
			because("it changes floating-point results")},
		{"-fopenmp* -fopenacc", because("invar cannot follow threads")},
		{"-mx32 -m16 -mcpu=* -mabi=* -mthumb -marm -arch:", because(onlyX86)},
		{"-nostdinc --sysroot: -isysroot: -iprefix: -iwithprefix* -I-", because("name the folders of the headers with -I or -isystem")},
		{"-imacros:", because("use -include")},
		{"-undef -trigraphs -traditional* -Xpreprocessor: -Xclang: -specs=* --specs=*", because("it changes how the source is read")},
		{"-f* -m*", because("invar does not know it; if it does not change what the program means, leave it out")},
	}
}

// spellings maps each spelling to its option.
var spellings = sync.OnceValue(func() map[string]*option {
	all := map[string]*option{}
	for _, o := range slices.Concat(honoured(), refused(), []option{{harmless, func(*Command, string) error { return nil }}}) {
		for spelling := range strings.FieldsSeq(o.spellings) {
			all[spelling] = &o
		}
	}
	return all
})

// lookUp returns the option that args start with, if any, its value, and the
// number of arguments that it needs.
func lookUp(args []string) (o *option, value string, length int) {
	flag, known := args[0], spellings()
	if o := known[flag]; o != nil && !strings.ContainsAny(flag, "*:") {
		return o, "", 1
	}
	if o := known[flag+":"]; o != nil {
		if len(args) > 1 {
			value = args[1]
		}
		return o, value, 2
	}
	for end := len(flag); end > 1; end-- {
		for _, mark := range []string{"*", ":"} {
			if o := known[flag[:end]+mark]; o != nil {
				return o, flag[end:], 1
			}
		}
	}
	return nil, "", 1
}

func (c *Command) define(text string) error {
	c.Macros = append(c.Macros, Macro{Text: text})
	return CheckDefinition(text)
}

func (c *Command) undefine(name string) error {
	if !IsIdentifier(name) {
		return errors.New("it must name a macro")
	}
	c.Macros = append(c.Macros, Macro{Text: name, Undefine: true})
	return nil
}

func (c *Command) setLanguage(name string) error {
	switch name {
	case "c", "cpp-output":
		c.Language = "c"
	case "none":
		c.Language = ""
	default:
		return errors.New("invar reads only C")
	}
	return nil
}

// setStandard keeps one of the names that gcc has for each standard.
func (c *Command) setStandard(name string) error {
	years := map[string]string{
		"89": "89", "90": "89", "1990": "89", "199409": "89", "99": "99", "9x": "99", "1999": "99",
		"11": "11", "1x": "11", "2011": "11", "17": "17", "18": "17", "2017": "17", "2018": "17", "2x": "2x", "23": "2x", "2024": "2x",
	}
	for _, dialect := range []string{"c", "gnu"} {
		if year, ok := strings.CutPrefix(strings.Replace(name, "iso9899:", "c", 1), dialect); ok && years[year] != "" {
			c.Standard = dialect + years[year]
			return nil
		}
	}
	return errors.New("the standards are c89, c99, c11, c17 and c23, and gnu89 to gnu23")
}

const onlyX86 = "invar knows only x86 Linux as a target"

// setTarget reads a target triple, such as x86_64-pc-linux-gnu.
func (c *Command) setTarget(triple string) error {
	processor, system, _ := strings.Cut(triple, "-")
	c.ILP32 = slices.Contains([]string{"i386", "i486", "i586", "i686"}, processor)
	if !c.ILP32 && processor != "x86_64" || !strings.Contains(system, "linux") || strings.HasSuffix(system, "x32") {
		return errors.New(onlyX86)
	}
	return nil
}

func checkLinkerFlags(_ *Command, list string) error {
	for flag := range strings.SplitSeq(list, ",") {
		if name, _, _ := strings.Cut(strings.TrimLeft(flag, "-"), "="); flag != name && (name == "wrap" || name == "defsym") {
			return errors.New("it makes a name stand for another")
		}
	}
	return nil
}
