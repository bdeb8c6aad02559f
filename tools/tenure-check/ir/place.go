// The places where references outlive a call: members of structs, globals, and their elements.

package ir

// Place stands for one member in every struct of its type, for a global, or for all the elements
// that one array or pointer leads to.
type Place struct {
	Key   string // the same in every unit
	Name  string // for messages
	Owner string // the struct that it is a member of, if that has a name
	// Element is set for an element, which the place cannot tell from its neighbours.
	Element bool
	Global  bool
	Local   bool // the array or pointer is a function's variable
	Shared  bool // it is a member of a union, and may hold something else
	Derived bool // it points to a struct of the host's own, as a back pointer does
	Weak    bool // it is marked as not owning what it holds
	Library bool // it belongs to the API, which is trusted with it
	Private bool // no other file can name it
	Forever bool // it is a global that the API lets live until the process ends
}

// Record is the members of a struct that hold references.
type Record []Member

// Member is one of them.
type Member struct {
	Offset int64
	Place  *Place
}
