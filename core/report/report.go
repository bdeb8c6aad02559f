package report

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"tenure/core/host"
	"tenure/core/layout"
)

// Plain makes a report of one line.
func Plain(kind int, count uint64, call, cause string) *host.Report {
	cause = Escape(cause)
	return &host.Report{Kind: kind, Count: count, Call: call, Cause: cause, Text: "tenure: " + cause}
}

// Misuse makes the report of a misuse. The places that are not known are zero.
func Misuse(kind int, cause string, at, made, freed Site) *host.Report {
	r := Plain(kind, 1, at.Call, cause)
	r.At, r.MadeAt, r.FreedAt = at.Place(), made.Place(), freed.Place()
	r.Text = "tenure: misuse in " + at.Call + ": " + r.Cause + placeLine("at", r.At) +
		placeLine("made by "+made.Call+" at", r.MadeAt) + placeLine("freed by "+freed.Call+" at", r.FreedAt)
	return r
}

// MadeBy adds the place that made what a report is about.
func MadeBy(r *host.Report, site Site) *host.Report {
	r.Call, r.MadeAt = site.Call, site.Place()
	AddPlace(r, "made by "+site.Call+" at", site)
	return r
}

// AddPlace adds a line to a report's text, if the place is known.
func AddPlace(r *host.Report, label string, site Site) {
	r.Text += placeLine(Escape(label), site.Place())
}

func placeLine(label, place string) string {
	if place == "" {
		return ""
	}
	return "\n    " + label + " " + strings.ReplaceAll(place, "\n", "\n        from ")
}

// Plural is a count with its noun.
func Plural(count uint64, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", count, noun)
}

// previewsPerPlace is how many of a place's values its report shows.
const previewsPerPlace = 3

type group struct {
	site     Site
	place    string
	count    uint64
	previews []string
}

// Held makes one report for each place that made some of these references, most first, and counts them
// all. `what` says what became of them.
func Held(kind int, what string, slots iter.Seq2[layout.Ref, *layout.Slot], sites *Sites,
	preview func(layout.Ref, layout.Val) string) (reports []*host.Report, total uint64) {
	var groups []*group
	// One line of source can be many return addresses, when a loop is unrolled.
	byNumber, byPlace := map[uint32]*group{}, map[string]*group{}
	for ref, slot := range slots {
		g := byNumber[slot.Site]
		if g == nil {
			site := sites.Get(slot.Site)
			place := site.Place()
			if g = byPlace[site.Call+place]; g == nil {
				g = &group{site: site, place: place}
				groups, byPlace[site.Call+place] = append(groups, g), g
			}
			byNumber[slot.Site] = g
		}
		if g.count, total = g.count+1, total+1; g.count <= previewsPerPlace {
			g.previews = append(g.previews, preview(ref, slot.Val))
		}
	}
	slices.SortStableFunc(groups, func(a, b *group) int { return cmp.Compare(b.count, a.count) })
	for _, g := range groups {
		if g.count > previewsPerPlace {
			g.previews = append(g.previews, "...")
		}
		r := Plain(kind, g.count, g.site.Call, Plural(g.count, "reference")+" "+what+": "+strings.Join(g.previews, ", "))
		if MadeBy(r, g.site); g.place == "" && kind == layout.ReportLeak {
			r.Text += " (run with TENURE_CHECK=1 to see where)"
		}
		reports = append(reports, r)
	}
	return reports, total
}
