package symbol

import (
	"fmt"
	"strings"
)

const deletedSuffix = " (deleted)"

// mapping is an executable, named line of /proc/PID/maps.
type mapping struct {
	start, end, offset uint64
	path               string
	deleted            bool
}

// name is the path as the kernel's links spell it.
func (m mapping) name() string {
	if m.deleted {
		return m.path + deletedSuffix
	}
	return m.path
}

// parseMaps skips the lines that it does not understand.
func parseMaps(text string) (mappings spans[mapping]) {
	for line := range strings.Lines(text) {
		if m, ok := parseMapping(strings.TrimSuffix(line, "\n")); ok {
			mappings.add(m.start, m.end, m)
		}
	}
	mappings.sort()
	return mappings
}

// parseMapping reads "start-end permissions offset device inode   path". The
// kernel escapes nothing in the path but a newline.
func parseMapping(line string) (m mapping, ok bool) {
	fields := strings.SplitN(line, " ", 6)
	if len(fields) < 6 || !strings.Contains(fields[1], "x") {
		return m, false
	}
	if _, err := fmt.Sscanf(fields[0]+" "+fields[2], "%x-%x %x", &m.start, &m.end, &m.offset); err != nil {
		return m, false
	}
	name := strings.ReplaceAll(strings.TrimLeft(fields[5], " "), `\012`, "\n")
	m.path, m.deleted = strings.CutSuffix(name, deletedSuffix)
	return m, m.path != ""
}
