// Guesses what a misspelt name was meant to be.

package report

import "strings"

// maxSlips is how many letters may be wrong, missing or extra.
const maxSlips = 2

// nearest returns the name that word is a slip for, or "".
func nearest(word string, names []string) (best string) {
	least := maxSlips + 1
	for _, name := range names {
		if d := distance(strings.ToLower(word), name); d < least {
			best, least = name, d
		}
	}
	return best
}

// distance is Levenshtein's.
func distance(a, b string) int {
	row := make([]int, len(b)+1)
	for k := range row {
		row[k] = k
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0]++
		for k := range len(b) {
			if a[i] != b[k] {
				diagonal++
			}
			diagonal, row[k+1] = row[k+1], min(diagonal, row[k]+1, row[k+1]+1)
		}
	}
	return row[len(b)]
}
