// Contracts, from the marks on declarations and from profiles.

package lower

import (
	"slices"

	"modernc.org/cc/v4"

	"tenure/tools/tenure-check/ir"
)

// contract returns what all the declarations of a function and the profiles say about it.
func (u *unit) contract(d *cc.Declarator) *ir.Contract {
	name := d.Name()
	if c := u.contracts[name]; c != nil {
		return c
	}
	c := &ir.Contract{}
	u.contracts[name] = c
	defined := false
	for _, each := range append(u.fileScope(name), d) {
		u.readMarks(each, c)
		defined = defined || each.IsFuncDef() && u.isLibrary(u.position(each).File)
	}
	c.Usual = u.convention(d)
	u.describe(c, name, d.Type(), defined)
	return c
}

// describe completes a function's contract from the profiles.
func (u *unit) describe(c *ir.Contract, name string, t cc.Type, defined bool) {
	described := false
	for _, p := range u.profiles {
		described = p.Describe(name, c) || described
		c.Borrows = c.Borrows || len(p.Marks) > 0
		c.Mutates = c.Mutates || p.Mutators && c.Library
	}
	// An unmarked inline function in the API's header is best described by its body.
	c.Known = c.Binding || described || c.Library && !defined
	if c.Library || described {
		c.Binding = false
		u.ownResult(c, t)
	}
}

// tableContract returns the contract of a function of the API that is called through a table.
func (u *unit) tableContract(name string, t cc.Type) *ir.Contract {
	if u.contracts[name] == nil {
		u.contracts[name] = &ir.Contract{Library: true}
		u.describe(u.contracts[name], name, t, false)
	}
	return u.contracts[name]
}

// convention reads a prototype by the rule of an API that has a type for borrowed references:
// the plain type stands for an owned one. It returns nil for any other API.
func (u *unit) convention(d *cc.Declarator) *ir.Contract {
	if u.borrowedType == "" {
		return nil
	}
	for _, each := range u.fileScope(d.Name()) {
		if each.IsFuncDef() {
			d = each
		}
	}
	c, signature := &ir.Contract{Known: true}, functionType(d.Type())
	if c.Result = ir.Owned; u.declared[d].borrowed {
		c.Result = ir.Borrowed
	}
	around, _ := u.parameters(d)
	for i, p := range parametersOf(signature) {
		if i < len(around) && around[i].borrowed {
			c.Set(i, ir.Effect{Mode: ir.Borrowed, Each: !u.isValue(p.Type())})
		} else {
			c.Set(i, ir.Effect{Mode: ir.Forgets})
		}
	}
	c.Rest = &ir.Effect{Mode: ir.Forgets}
	return c
}

// pointerContract returns the contract of a variable, member or parameter that points to a
// function. d may be nil.
func (u *unit) pointerContract(d *cc.Declarator, t cc.Type) *ir.Contract {
	c := &ir.Contract{}
	if d != nil {
		u.readMarks(d, c)
	}
	if p, ok := t.(*cc.PointerType); ok && t.Typedef() == nil && functionType(t) != nil {
		t = p.Elem() // the typedef may be of the function, not of the pointer
	}
	if t != nil && t.Typedef() != nil {
		u.readMarks(t.Typedef(), c)
		for _, p := range u.profiles {
			c.Library = p.Describe(t.Typedef().Name(), c) || c.Library
		}
	}
	if c.Library {
		u.ownResult(c, t)
	}
	// Behind the API's pointer type stands a function of the host.
	c.Known, c.Library = c.Binding || c.Library, false
	c.Binding = c.Known
	return c
}

// ownResult applies the rule of every API here: a result is owned unless something says otherwise.
func (u *unit) ownResult(c *ir.Contract, t cc.Type) {
	if f := functionType(t); f != nil && c.Result == ir.Unsaid && u.isValue(f.Result()) {
		c.Result = ir.Owned
	}
}

// readMarks adds the attributes on d, and on the typedefs that lead to its parameter list, to c.
func (u *unit) readMarks(d *cc.Declarator, c *ir.Contract) {
	around := u.declared[d]
	if mode := u.mark(around); mode != ir.Unsaid {
		c.Result, c.Binding = mode, true
	}
	c.NoReturn = c.NoReturn || around.noReturn || around.attribute("noreturn") != nil
	c.Pure = c.Pure || around.attribute("pure") != nil || around.attribute("const") != nil
	params, ok := u.parameters(d)
	if !ok {
		if names := u.fileScope(around.typedef); len(names) > 0 && names[0] != d {
			u.readMarks(names[0], c)
		}
		return
	}
	c.Library = c.Library || u.isLibrary(u.position(d).File)
	for i, p := range params {
		if mode := u.mark(p); mode != ir.Unsaid && !u.isCallback(d, i) {
			c.Set(i, ir.Effect{Mode: mode})
			c.Binding = true
		} else if p.borrowed && c.Library {
			c.Set(i, ir.Effect{Mode: ir.Borrowed, Each: u.isVector(d, i)})
		}
	}
}

func (u *unit) isVector(d *cc.Declarator, i int) bool {
	params := parametersOf(functionType(d.Type()))
	return i < len(params) && !u.isValue(params[i].Type())
}

// isCallback reports whether parameter i points to a function: a mark on it is for that function.
func (u *unit) isCallback(d *cc.Declarator, i int) bool {
	params := parametersOf(functionType(d.Type()))
	return i < len(params) && functionType(params[i].Type()) != nil
}

func (u *unit) mark(d declaration) ir.Mode {
	for _, a := range d.attributes {
		for _, p := range u.profiles {
			if mode, ok := p.Marks[attributeName(a)]; ok {
				return mode
			}
		}
	}
	return ir.Unsaid
}

// handlerContract returns the contract of the handler type that has this signature, or nil.
func (u *unit) handlerContract(signature *cc.FunctionType) *ir.Contract {
	same := func(a, b cc.Type) bool {
		return u.class(a) == u.class(b) && a.Decay().Kind() == b.Decay().Kind() && (u.isValue(a) || pointee(a) == pointee(b))
	}
	for _, p := range u.profiles {
		for _, name := range p.Handlers {
			for _, d := range u.fileScope(name) {
				want := functionType(d.Type())
				if want != nil && same(want.Result(), signature.Result()) &&
					slices.EqualFunc(want.Parameters(), signature.Parameters(),
						func(a, b *cc.Parameter) bool { return same(a.Type(), b.Type()) }) {
					return u.pointerContract(d, d.Type())
				}
			}
		}
	}
	return nil
}

// bind notes that e, if it names a function, is stored in a pointer declared by d with type t.
func (u *unit) bind(e cc.ExpressionNode, d *cc.Declarator, t cc.Type) {
	if cast, ok := bare(e).(*cc.CastExpression); ok && functionType(cast.Type()) != nil {
		if !u.pointerContract(d, t).Known {
			d, t = nil, cast.Type()
		}
		u.bind(cast.CastExpression, d, t)
		return
	}
	e = uncast(e)
	if unary, ok := e.(*cc.UnaryExpression); ok && unary.Case == cc.UnaryExpressionAddrof {
		e = unary.CastExpression
	}
	f := namedFunction(e)
	if f == nil {
		return
	}
	name := u.name(f)
	c := u.pointerContract(d, t)
	if u.out.Hooks[name] = u.out.Hooks[name] || c.Known; c.Known && u.passesValues(functionType(f.Type())) {
		u.out.Callbacks[name] = c
	} else if _, ok := u.out.Callbacks[name]; !ok {
		u.out.Callbacks[name] = nil
	}
}

// bindAll binds every function in an initializer of d.
func (u *unit) bindAll(init *cc.Initializer, d *cc.Declarator) {
	for leaf := range initializerLeaves(init) {
		target := d
		if leaf.Field() != nil {
			target = leaf.Field().Declarator()
		}
		u.bind(leaf.AssignmentExpression, target, leaf.Type())
	}
}

func (u *unit) passesValues(f *cc.FunctionType) bool {
	return u.isValue(f.Result()) || slices.ContainsFunc(f.Parameters(), func(p *cc.Parameter) bool {
		return u.isValue(p.Type()) || u.parameterClass(p) == ir.ValueArray
	})
}
