// Rewrites what GCC and Clang accept and the parser does not, into C that means the same for
// ownership.

package source

import (
	"hash/crc32"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var keywords = setOf(`auto break case char const continue default do double else enum extern float for goto if
	inline int long register restrict return short signed sizeof static struct switch typedef union unsigned void
	volatile while _Alignas _Alignof _Atomic _Bool _Complex _Generic _Noreturn _Static_assert _Thread_local
	asm __asm __asm__ typeof __typeof __typeof__ __attribute__ __alignof__ __int128 __label__ __auto_type
	__real__ __imag__ __builtin_va_list`)

// respelled gives keywords their plainest spelling. The width of a floating-point type has no
// bearing on ownership.
var respelled = func() map[string][]string {
	all := map[string][]string{}
	for plain, spellings := range map[string]string{
		"":              "__extension__ __restrict __restrict__ __seg_fs __seg_gs _Nonnull _Nullable _Null_unspecified",
		"const":         "__const __const__",
		"volatile":      "__volatile __volatile__",
		"signed":        "__signed __signed__",
		"__inline__":    "__inline",
		"_Thread_local": "__thread",
		"__attribute__": "__attribute",
		"__alignof__":   "__alignof",
		"_Complex":      "__complex __complex__",
		"__real__":      "__real",
		"__imag__":      "__imag",
		"float":         "_Float16 __fp16 __bf16 _Decimal32",
		"double":        "_Decimal64",
		"long double":   "__float80 __float128 __ibm128 _Decimal128",
		"__func__":      "__FUNCTION__ __PRETTY_FUNCTION__",
	} {
		for spelling := range strings.FieldsSeq(spellings) {
			all[spelling] = strings.Fields(plain)
		}
	}
	return all
}()

// gccFloats are keywords in GCC, and typedefs of the C library under Clang.
var gccFloats = map[string][]string{
	"_Float32": {"float"}, "_Float32x": {"double"}, "_Float64": {"double"},
	"_Float64x": {"long", "double"}, "_Float128": {"long", "double"},
}

// builtins stands before every file, for what the parser's own prelude lacks.
const builtins = `
typedef void *__builtin_ms_va_list, *__builtin_sysv_va_list;
#define __builtin_has_attribute(...) 0
#define __builtin_tgmath(first, ...) 0.0
#define __builtin_convertvector(from, type) (*(type *)0)
#define __builtin_shuffle(first, ...) (first)
#define __builtin_shufflevector(first, ...) (first)
#undef __builtin_va_arg
#define __builtin_va_arg(list, type) (*(__typeof__(type) *)__builtin_somewhere(list))
#define __atomic_load_n(p, order) (*(__typeof__(p))__builtin_somewhere(p))
#define __atomic_exchange_n(p, v, order) (*(__typeof__(p))__builtin_somewhere(p, v))
#define __sync_lock_test_and_set(p, v) (*(__typeof__(p))__builtin_somewhere(p, v))
#define __sync_val_compare_and_swap(p, old, v) (*(__typeof__(p))__builtin_somewhere(p, old, v))
void *__builtin_somewhere(), *__builtin_assume_aligned(), *__builtin_return_address(), *__builtin_frame_address(),
  *__builtin_memmove(), *__builtin_mempcpy(), *__builtin_alloca_with_align(), *__builtin_thread_pointer();
char *__builtin_FILE(), *__builtin_FUNCTION(), *__builtin_stpcpy(), *__builtin_strdup(), *__builtin_strndup();
`

// meaningful are the attributes that the parser or the checker reads, besides a profile's marks.
var meaningful = setOf("noreturn cleanup pure const vector_size mode malloc")

var oneCharacter = regexp.MustCompile(`^(.|\\(.|[0-7]{1,3}|[xuU][[:xdigit:]]+))$`)

type rewriter struct {
	in, out []word
	marks   []string
	gcc     bool
}

func rewrite(out *output, marks []string) []word {
	_, clang := out.macros["__clang__"]
	r := &rewriter{in: out.words, out: make([]word, 0, len(out.words)), marks: marks, gcc: !clang}
	return r.all()
}

func (r *rewriter) all() []word {
	for len(r.in) > 0 {
		r.in = r.in[r.next():]
	}
	return r.out
}

func (r *rewriter) is(texts ...string) bool {
	return len(r.in) >= len(texts) &&
		slices.EqualFunc(r.in[:len(texts)], texts, func(w word, text string) bool { return w.text == text })
}

func (r *rewriter) add(texts ...string) { r.out = append(r.out, like(r.in[0], texts...)...) }

// next rewrites what comes next, and returns how many words that was.
func (r *rewriter) next() int {
	w := r.in[0]
	plain, ok := respelled[w.text]
	if !ok && r.gcc {
		plain, ok = gccFloats[w.text]
	}
	switch {
	case r.is("__attribute__", "(", "("), r.is("__attribute", "(", "("):
		return r.attributes(2)
	case r.is("[", "["):
		return r.attributes(1)
	case r.is("for", "(", "__auto_type") && len(r.in) > 5: // the parser knows it only as a statement
		end := 5
		for end < len(r.in) && r.in[end].text != ";" {
			end = closer(r.in, end) + 1
		}
		r.out = append(r.out, r.in[:2]...)
		r.add("__typeof__", "(")
		r.out = append(r.out, (&rewriter{in: r.in[5:end], gcc: r.gcc}).all()...)
		r.add(")")
		return 3
	case r.is("const", "__auto_type"), r.is("__auto_type", "const"):
		r.add("__auto_type")
		return 2
	case w.text == "asm" || w.text == "__asm" || w.text == "__asm__":
		return r.assembly()
	case r.is(":", "}"): // a label at the end of a block
		r.add(":", ";")
	case r.is("[", "*", "]"):
		r.add("[")
		return 2
	case ok:
		r.add(plain...)
	case r.is("_Static_assert", "("):
		end := closer(r.in, 1) + 1
		if end < len(r.in) && r.in[end].text == ";" && (len(r.out) == 0 || strings.Contains(";{}", r.out[len(r.out)-1].text)) {
			end++
		}
		return end
	case r.is("_Alignas", "("):
		return closer(r.in, 1) + 1
	case r.is("[", "]", "=", "{", "}"):
		r.add("[", "0")
	case w.isLiteral():
		r.literal()
	case isDigit(w.text[0]) || w.text[0] == '.' && len(w.text) > 1 && isDigit(w.text[1]):
		w.text = plainNumber(w.text)
		r.out = append(r.out, w)
	case w.isName() && strings.ContainsFunc(w.text, func(c rune) bool { return c == '\\' || c >= 0x80 }):
		w.text = plainName(w.text)
		r.out = append(r.out, w)
	default:
		r.out = append(r.out, w)
	}
	return 1
}

// attributes keeps those that mean something here, in GCC's form. Their list opens at index open.
func (r *rewriter) attributes(open int) int {
	end := closer(r.in, open)
	for i := open + 1; i < end; i++ {
		first := i
		for ; i < end && r.in[i].text != ","; i = closer(r.in, i) + 1 {
			if r.in[i].text == ":" { // gnu::name
				first = i + 1
			}
		}
		if name := strings.Trim(r.in[first].text, "_"); name == "Noreturn" {
			r.add("_Noreturn")
		} else if meaningful[name] || slices.Contains(r.marks, name) {
			r.add("__attribute__", "(", "(")
			r.out = append(r.out, r.in[first:min(i, end)]...)
			r.add(")", ")")
		}
	}
	return min(end+2, len(r.in))
}

// assembly keeps of an asm statement or label only the operands, which it may change.
func (r *rewriter) assembly() int {
	open := 1
	for open < len(r.in) && assemblyQualifiers[strings.Trim(r.in[open].text, "_")] {
		open++
	}
	if open+1 >= len(r.in) || r.in[open].text != "(" || !r.in[open+1].isLiteral() {
		r.out = append(r.out, r.in[0]) // in strict C, asm is a name as any other
		return 1
	}
	end, separator := closer(r.in, open), ":"
	r.add("__asm__", "(", `""`)
	for i := open + 1; i < end; i++ {
		if r.in[i].text == "(" {
			r.add(separator, `""`)
			operand := rewriter{in: r.in[i : closer(r.in, i)+1], marks: r.marks, gcc: r.gcc}
			r.out = append(r.out, operand.all()...)
			separator, i = ",", closer(r.in, i)
		}
	}
	r.add(")")
	return end + 1
}

var assemblyQualifiers = setOf("volatile inline goto")

// literal gives a character or a string a prefix that the parser knows and can join with others.
func (r *rewriter) literal() {
	w := r.in[0]
	quote := strings.IndexAny(w.text, `"'`)
	switch inner := w.text[quote+1 : max(quote+1, len(w.text)-1)]; {
	case w.text[quote] == '\'' && len(inner) > 1 && !oneCharacter.MatchString(inner):
		w.text = strconv.Itoa(int(crc32.ChecksumIEEE([]byte(inner)) >> 1)) // such as 'RIFF': only its identity matters
	case quote == 0:
	case w.text[quote] == '\'':
		w.text = "L" + w.text[quote:]
	default:
		w.text = w.text[quote:]
	}
	w.text = strings.ToValidUTF8(w.text, "?")
	r.out = append(r.out, w)
}

// plainNumber drops the suffixes of the floating-point types that are respelled.
func plainNumber(text string) string {
	if !strings.ContainsAny(text, ".pP") && (!strings.ContainsAny(text, "eE") || strings.ContainsAny(text[:2], "xX")) {
		return text
	}
	lower := strings.ToLower(text)
	for _, suffix := range []string{"f16", "f32", "f64", "f128", "f32x", "f64x", "df", "dd", "dl", "d", "q", "w"} {
		if strings.HasSuffix(lower, suffix) {
			return text[:len(text)-len(suffix)]
		}
	}
	return text
}

// plainName spells a name in ASCII.
func plainName(text string) string {
	quoted := strconv.QuoteToASCII(strings.ReplaceAll(text, `\`, "_"))
	return strings.ReplaceAll(quoted[1:len(quoted)-1], `\`, "_")
}
