package mem

// constants is where Constant copies to. It is static data, so it is there even if the system refuses
// all memory, and Go's collector neither moves nor frees it.
var constants struct {
	bytes [2048]byte
	used  int
}

// Constant gives the address of a NUL-terminated copy of a text, which lasts for ever. It is for
// package initialization.
func Constant(text string) Addr {
	room := constants.bytes[constants.used : constants.used+len(text)+1]
	constants.used += len(room)
	copy(room, text)
	return Of(&room[0])
}
