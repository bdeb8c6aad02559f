package store

// On the general path a callback may free anything, and a misuse is a panic. So what an operation needs meanwhile,
// or owns, it puts here, and the end of the operation releases it.

// Hold takes a count of v until ReleaseHeld.
func (s *Store) Hold(v Val) Val {
	if v.IsCell() {
		s.held = append(s.held, v)
	}
	return v
}

// Held is a mark for ReleaseHeld.
func (s *Store) Held() int { return len(s.held) }

// ReleaseHeld releases what has been held since the mark.
func (s *Store) ReleaseHeld(mark int) {
	for _, v := range s.held[mark:] {
		s.Release(v)
	}
	s.held = s.held[:mark]
}

// Pin keeps a borrowed value alive across callbacks, of which a hit path runs none.
func (s *Store) Pin(v Val) Val {
	if !s.InHit() {
		s.Hold(Retain(v))
	}
	return v
}
