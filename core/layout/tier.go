package layout

// A call is tried up to three times, each time by the same Go function. A try either does the whole call, or
// changes nothing that a host can see and leaves it to the next. It may cache a view that the next would make anyway.
//
//   - The quick try is C, in the call's entry point. It leaves out checked mode, and whatever would make the
//     entry point save registers.
//   - The full try is C too. It does all that needs neither the system nor a library of Go's.
//   - The general path is Go. It can map memory, parse, run nested callbacks and word a misuse.
//
// The first two are the hit path. Code asks InHit just before it would need Go, and tools/translate leaves out
// what that guards. Tests set Arena.Tier, and so run the hit path in Go, with bounds checks.
const (
	TierGeneral = 0
	TierFull    = 1
	TierQuick   = 2
)

// InHit tells whether this is a hit path.
//
//translate:true
func (a *Arena) InHit() bool { return a.Tier != TierGeneral }

// Quick tells whether this is the quick try.
//
//translate:quick
func (a *Arena) Quick() bool { return a.Tier == TierQuick }

// InHit tells whether this is a hit path.
//
//translate:true
func (s *Shared) InHit() bool { return s.Arena.InHit() }

// Quick tells whether this is the quick try.
//
//translate:quick
func (s *Shared) Quick() bool { return s.Arena.Quick() }

// Outcome is how one try of a call has ended.
type Outcome uint8

// The outcomes.
const (
	// Missed: it is not done. If Shared.Thrown or Shared.Trap is set, that says how the call ends. If not, the next
	// try is due, or on the general path there was no memory.
	Missed Outcome = iota
	// Done: there is nothing more to do.
	Done
	// Unsettled: it is done, but cells may be dying or callbacks due.
	Unsettled
)
