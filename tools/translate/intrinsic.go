package translate

import (
	"fmt"
	"go/ast"
	"go/types"
	"strings"
)

// intrinsic is the C of a function whose Go is outside the subset. $0, $1 and $2 stand for its arguments, $R for the
// type of its result, and $T for its type argument.
type intrinsic struct {
	template string
	acts     bool
}

// intrinsics go by the last part of their package's path. Package mem is whichever has that name.
var intrinsics = map[string]intrinsic{
	"mem.At":       {template: "(($R)$0)"},
	"mem.Of":       {template: "(($R)$0)"},
	"mem.Slice":    {template: "$R_of(($T *)$0, $1)"},
	"mem.SizeOf":   {template: "sizeof($T)"},
	"mem.CString":  {template: "$R_of((uint8_t *)$0, strlen((const char *)$0))"},
	"mem.Likely":   {template: "__builtin_expect($0, true)"},
	"mem.Unlikely": {template: "__builtin_expect($0, false)"},

	"bytes.Equal":          {template: "slice_uint8_equal($0, $1)"},
	"bits.Len64":           {template: "go_len64($0)"},
	"bits.Len32":           {template: "go_len64($0)"},
	"bits.TrailingZeros64": {template: "go_trailing_zeros64($0)"},
	"bits.RotateLeft64":    {template: "go_rotate64($0, $1)"},
	"bits.Mul64":           {template: "($R){go_high64($0, $1), (uint64_t)$0 * $1}"},
	"math.Float64bits":     {template: "go_float_bits($0)"},
	"math.Float64frombits": {template: "go_bits_float($0)"},

	"binary.littleEndian.Uint32":    {template: "((uint32_t)go_load($0.at, 4))"},
	"binary.littleEndian.Uint64":    {template: "go_load($0.at, 8)"},
	"binary.littleEndian.PutUint32": {"go_store($0.at, $1, 4)", true},
	"binary.littleEndian.PutUint64": {"go_store($0.at, $1, 8)", true},

	"atomic.LoadUint32":  {"__atomic_load_n($0, __ATOMIC_SEQ_CST)", true},
	"atomic.LoadUint64":  {"__atomic_load_n($0, __ATOMIC_SEQ_CST)", true},
	"atomic.StoreUint32": {"__atomic_store_n($0, $1, __ATOMIC_SEQ_CST)", true},
	"atomic.StoreUint64": {"__atomic_store_n($0, $1, __ATOMIC_SEQ_CST)", true},
	"atomic.AddUint64":   {"__atomic_add_fetch($0, $1, __ATOMIC_SEQ_CST)", true},
	"atomic.AndUint32":   {"__atomic_fetch_and($0, $1, __ATOMIC_SEQ_CST)", true},
	"atomic.OrUint32":    {"__atomic_fetch_or($0, $1, __ATOMIC_SEQ_CST)", true},
}

func intrinsicOf(fn *types.Func) (intrinsic, bool) {
	name := fn.Name()
	if receiver := fn.Signature().Recv(); receiver != nil && namedOf(receiver.Type()) != nil {
		name = namedOf(receiver.Type()).Obj().Name() + "." + name
	}
	if fn.Pkg() == nil {
		return intrinsic{}, false
	}
	in, found := intrinsics[fn.Pkg().Name()+"."+name]
	return in, found
}

func (b *body) intrinsic(in intrinsic, e *ast.CallExpr, typeArguments *types.TypeList) code {
	operands := b.arguments(e)
	steps, args := b.inOrder(operands)
	if strings.HasPrefix(in.template, "__builtin_expect") && args[0].known {
		return args[0]
	}
	replacements := []string{"$R", b.typeName(b.info.TypeOf(e), e)}
	if strings.Contains(in.template, "$T") {
		replacements = append(replacements, "$T", b.typeName(typeArguments.At(0), e))
	}
	for i, arg := range args {
		mark := fmt.Sprint("$", i)
		if strings.Count(in.template, mark) > 1 && arg.calls {
			args[i] = b.keep(operand{arg, operands[i].typeName}, &steps)
		}
		if strings.Contains(in.template, "("+mark+",") || strings.Contains(in.template, " "+mark+")") {
			replacements = append(replacements, "("+mark+",", "("+args[i].text+",", " "+mark+")", " "+args[i].text+")")
		}
		replacements = append(replacements, mark, args[i].tight())
	}
	c := made(strings.NewReplacer(replacements...).Replace(in.template), "", args...)
	// A call that only casts or computes is no call as far as order goes, but one that looks at memory is.
	c.calls = c.calls || in.acts || strings.Contains(in.template, "load") || strings.Contains(in.template, "_equal") || strings.Contains(in.template, "strlen")
	c.acts, b.acts = c.acts || in.acts, b.acts || in.acts
	return c.after(steps)
}
