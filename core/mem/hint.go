package mem

// Likely tells the C compiler that a condition nearly always holds. To Go it means nothing.
func Likely(condition bool) bool { return condition }

// Unlikely is the opposite of Likely.
func Unlikely(condition bool) bool { return condition }
