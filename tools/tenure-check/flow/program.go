// The functions of a run: who calls whom, and what each is held to.

package flow

import (
	"slices"

	"tenure/tools/tenure-check/ir"
	"tenure/tools/tenure-check/report"
)

// DefaultBudget is how many steps, summed over all paths, one function may take. It is a few
// seconds' work.
const DefaultBudget = 2_000_000

// function is a definition and what has been worked out about it.
type function struct {
	*ir.Function
	unit *ir.Unit
	// duty is the contract that the body must keep to. Without one, the body is the contract.
	duty      *ir.Contract
	called    bool // directly, by one of the files
	hook      bool // the API calls it
	addressed bool
	relevant  bool // it handles values, or calls something that does

	freed            []suspicionKey // the places in what it frees
	releases         []*ir.Place
	changesPlaces    bool // it stores to a place, or calls something that does
	callers, callees []*function
	releasesUnnamed  bool // it releases from memory that is no place, and so may be any
	handlesValues    bool // itself
	size             int  // in instructions
	nodes            []node
	returns          bool
	pure             lazy[bool]

	running, done, recursive bool
	provisional              bool // it was analysed on a guess about a function that was still under way
	summary                  *summary
	outline                  *ir.Contract // for a call that cannot use the summary
	complete                 bool         // every path was followed
	suspicions               []suspicion
	keeps                    map[int]bool
	findings                 []report.Finding
}

// lazy is a property that is worked out once, and is zero while that is under way.
type lazy[T any] struct {
	started bool
	value   T
}

func (l *lazy[T]) get(compute func() T) T {
	if !l.started {
		l.started = true
		l.value = compute()
	}
	return l.value
}

// lendsThrough reports whether the values that parameter i points to are borrowed.
func (f *function) lendsThrough(i int) bool {
	p := f.Params[i]
	if f.usuallyBorrows(p) || f.duty != nil && f.duty.Effect(p.Param) == (ir.Effect{Mode: ir.Borrowed, Each: true}) {
		return true
	}
	return f.duty != nil && !f.duty.Effect(p.Param).Mode.Consumes() &&
		(p.Class == ir.ValueArray || (p.Class == ir.ConstPointer || p.Class == ir.ValuePointer) && f.duty == f.Handler)
}

func (f *function) returnsValue() bool {
	return slices.ContainsFunc(f.Blocks, func(b *ir.Block) bool { return len(b.Results) > 0 && b.Results[0].Class == ir.Value })
}

// usuallyBorrows reports whether a parameter is spelt as one that only borrows.
func (f *function) usuallyBorrows(p ir.Slot) bool {
	return f.Contract.Usual != nil && f.Contract.Usual.Effect(p.Param).Mode == ir.Borrowed
}

// borrowsByRule reports whether parameter i is borrowed because the API says that unmarked ones
// are, and no caller shows otherwise.
func (f *function) borrowsByRule(i int) bool {
	return f.Contract.Borrows && !f.called && !f.addressed && !f.Params[i].Member
}

// Options are the choices for a run.
type Options struct {
	Budget int  // of steps, for each function
	Whole  bool // the units are all of the program
}

type program struct {
	Options
	units    []*ir.Unit
	byName   map[ir.Name][]*function
	places   map[string]*usage
	guessed  []*function // the provisional ones, in the order in which they finished
	unjudged map[string]ir.Pos
	mayFloat bool
}

// Check analyses the units as one program. Besides the findings, it returns a call of each
// function whose result had no owner that it could tell.
func Check(units []*ir.Unit, o Options) (findings []report.Finding, unjudged map[string]ir.Pos) {
	p := &program{Options: o, units: units, byName: map[ir.Name][]*function{}, places: map[string]*usage{}, unjudged: map[string]ir.Pos{}}
	var all []*function
	for _, u := range units {
		for _, fn := range u.Functions {
			f := &function{Function: fn, unit: u}
			all = append(all, f)
			p.byName[fn.Name] = append(p.byName[fn.Name], f)
		}
	}
	p.link(all)
	for _, u := range units {
		p.bindCallbacks(u)
	}
	for _, f := range all {
		if f.Contract.Binding {
			f.duty = f.Contract
		} else if f.Handler != nil && (f.addressed || !f.called) {
			f.duty = f.Handler
		}
	}
	for _, f := range all {
		p.analyse(f)
	}
	for _, f := range all {
		for _, finding := range f.findings {
			// The API's own headers are not the user's to mend.
			if finding.Function = f.Name.Ident; !f.Library || finding.Rule == report.NotChecked {
				findings = append(findings, finding)
			}
		}
	}
	return append(findings, p.verdicts(all)...), p.unjudged
}

// resolve finds a function: the unit's own, or else the only one of that name.
func (p *program) resolve(from *ir.Unit, name ir.Name) *function {
	found := p.byName[name]
	if len(found) == 1 {
		return found[0]
	}
	if i := slices.IndexFunc(found, func(f *function) bool { return f.unit == from }); i >= 0 {
		return found[i]
	}
	return nil
}

// link finds who is called, and who has to do with values.
func (p *program) link(all []*function) {
	for _, f := range all {
		f.handlesValues = f.returnsValue()
		f.relevant = f.Unsupported != "" || f.handlesValues || slices.ContainsFunc(f.Params, func(p ir.Slot) bool {
			return p.Class == ir.ValuePointer || p.Class == ir.ValueArray
		})
		for in := range f.Instrs() {
			f.size++
			f.changesPlaces = f.changesPlaces || in.Op == ir.Store && in.Place != nil && !in.Place.Local
			f.handlesValues = f.handlesValues || in.HandlesValues()
			f.relevant = f.relevant || f.handlesValues
			if in.Call == nil {
				continue
			}
			p.mayFloat = p.mayFloat || in.Call.Contract.Result == ir.Floating
			for _, namesake := range p.byName[in.Call.Callee] {
				namesake.called = true
			}
			if callee := p.resolve(f.unit, in.Call.Callee); callee != nil {
				if !slices.Contains(f.callees, callee) {
					f.callees, callee.callers = append(f.callees, callee), append(callee.callers, f)
				}
			}
		}
	}
	spread(all, func(f *function) *bool { return &f.relevant })
	spread(all, func(f *function) *bool { return &f.changesPlaces })
	for _, f := range all {
		f.relevant = f.relevant || isDeallocator(f)
	}
}

// spread gives a property to every function that calls one which has it.
func spread(all []*function, property func(*function) *bool) {
	work := slices.DeleteFunc(slices.Clone(all), func(f *function) bool { return !*property(f) })
	for ; len(work) > 0; work = work[1:] {
		for _, caller := range work[0].callers {
			if !*property(caller) {
				*property(caller) = true
				work = append(work, caller)
			}
		}
	}
}

// isDeallocator reports whether f is a small wrapper of a call that frees memory. It handles no
// values, but its summary tells that those in the memory are gone.
func isDeallocator(f *function) bool {
	const small = 16 // blocks: room for a test or two
	for in := range f.Instrs() {
		if in.Call != nil && slices.ContainsFunc(in.Call.Args, func(a ir.Arg) bool { return in.Call.Contract.Effect(a.Param).Mode == ir.Frees }) {
			return len(f.Blocks) <= small
		}
	}
	return false
}

func (p *program) bindCallbacks(u *ir.Unit) {
	for name, contract := range u.Callbacks {
		if f := p.resolve(u, name); f != nil {
			if f.addressed, f.hook = true, f.hook || u.Hooks[name]; contract != nil {
				f.duty = contract
			}
		}
	}
}

// shape works out f's graph, once.
func (p *program) shape(f *function) {
	if f.nodes != nil || f.Blocks == nil {
		return
	}
	f.nodes, f.returns = []node{}, true // what a recursive call sees
	f.nodes = buildGraph(f.Function, func(c *ir.Call) bool {
		callee := p.resolve(f.unit, c.Callee)
		return c.Contract.NoReturn || callee != nil && p.noReturn(callee)
	})
	f.returns = canReturn(f.Function, f.nodes)
}

func (p *program) noReturn(f *function) bool {
	p.shape(f)
	return f.Blocks != nil && !f.returns
}

// unwinds reports whether f, which may be nil, is a wrapper of a call that unwinds.
func (p *program) unwinds(f *function) bool {
	if f == nil || !p.noReturn(f) {
		return false
	}
	for in := range f.Instrs() {
		if in.Call != nil && in.Call.Contract.Unwinds {
			return true
		}
	}
	return false
}

// isPure reports whether f handles no values and changes nothing but its own variables.
func (p *program) isPure(f *function) bool {
	return f.pure.get(func() bool {
		for in := range f.Instrs() {
			if (in.Op == ir.Store || in.Op == ir.Clobber) && in.A.Kind != ir.LocalAddr {
				return false
			}
			if in.Call != nil && !in.Call.Contract.Pure && !in.Call.Contract.NoReturn {
				if callee := p.resolve(f.unit, in.Call.Callee); callee == nil || !p.isPure(callee) {
					return false
				}
			}
		}
		return !f.relevant && !p.noReturn(f)
	})
}
