package inspect

import (
	"bytes"
	"cmp"

	"github.com/google/pprof/profile"

	"tenure/core/report"
	"tenure/core/store"
	"tenure/core/symbol"
)

// profiler gives each frame, function and module one entry of a profile.
type profiler struct {
	profile.Profile
	locations map[symbol.Frame]*profile.Location
	functions map[[2]string]*profile.Function
	mappings  map[string]*profile.Mapping
}

// WriteProfile writes a pprof profile of the live references. A sample is a stack of the host's, and
// its labels are the call that made the references and the kind of their values.
func WriteProfile(heap Heap, sink Sink) {
	p := &profiler{locations: map[symbol.Frame]*profile.Location{},
		functions: map[[2]string]*profile.Function{}, mappings: map[string]*profile.Mapping{}}
	p.SampleType = []*profile.ValueType{{Type: "references", Unit: "count"}}
	type group struct {
		site uint32
		kind uint8
	}
	samples := map[group]*profile.Sample{}
	for _, slot := range heap.Store.AllSlots() {
		key := group{slot.Site, slot.Val.Kind()}
		if samples[key] == nil {
			samples[key] = p.addSample(heap.Sites.Get(key.site), key.kind)
		}
		samples[key].Value[0]++
	}
	var file bytes.Buffer
	if err := p.Write(&file); err != nil {
		panic(err)
	}
	out := output{s: heap.Store, sink: sink, buffer: file.Bytes()}
	out.flush()
}

func (p *profiler) addSample(site report.Site, kind uint8) *profile.Sample {
	sample := &profile.Sample{Value: []int64{0},
		Label: map[string][]string{"call": {cmp.Or(site.Call, "unknown")}, "kind": {store.KindName(kind)}}}
	for _, frame := range site.Frames() {
		sample.Location = append(sample.Location, p.location(frame))
	}
	p.Sample = append(p.Sample, sample)
	return sample
}

func (p *profiler) location(frame symbol.Frame) *profile.Location {
	if p.locations[frame] == nil {
		p.locations[frame] = &profile.Location{ID: uint64(len(p.Location) + 1), Mapping: p.mapping(frame.Module),
			Line: []profile.Line{{Function: p.function(frame), Line: int64(frame.Line)}}}
		p.Location = append(p.Location, p.locations[frame])
	}
	return p.locations[frame]
}

func (p *profiler) function(frame symbol.Frame) *profile.Function {
	key := [2]string{report.Escape(cmp.Or(frame.Function, frame.String())), report.Escape(frame.File)}
	if p.functions[key] == nil {
		p.functions[key] = &profile.Function{ID: uint64(len(p.Function) + 1), Name: key[0], Filename: key[1]}
		p.Function = append(p.Function, p.functions[key])
	}
	return p.functions[key]
}

// mapping says that a module's frames are resolved, so that pprof does not go looking for its file.
func (p *profiler) mapping(module string) *profile.Mapping {
	if p.mappings[module] == nil {
		p.mappings[module] = &profile.Mapping{ID: uint64(len(p.Mapping) + 1), File: report.Escape(module),
			HasFunctions: true, HasFilenames: true, HasLineNumbers: true, HasInlineFrames: true}
		p.Mapping = append(p.Mapping, p.mappings[module])
	}
	return p.mappings[module]
}
