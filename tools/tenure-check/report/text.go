// Findings as a compiler prints them.

package report

import (
	"bufio"
	"fmt"
	"io"
)

// WriteText prints findings as a compiler would.
func WriteText(w io.Writer, findings []Finding) error {
	out := bufio.NewWriter(w)
	for _, f := range findings {
		level := "warning"
		if f.Rule == NotChecked {
			level = "error"
		}
		fmt.Fprintf(out, "%s: %s: %s [%s]\n", f.Pos, level, f.Message, f.Rule)
		for _, n := range f.Notes {
			fmt.Fprintf(out, "%s: note: %s\n", n.Pos, n.Message)
		}
	}
	return out.Flush()
}
