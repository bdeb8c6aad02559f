package symbol

import (
	"debug/dwarf"
	"path/filepath"
)

// place is a line of source. It is unknown if file is empty.
type place struct {
	file string
	line int
}

// lineTable is a unit's line program, run once. LineReader.SeekPC will not do:
// it assumes rising addresses, and optimised code has sequences in any order.
type lineTable struct {
	files []string
	rows  spans[place]
}

func (t *lineTable) read(d *debugInfo, root *dwarf.Entry) {
	offset, ok := root.Val(dwarf.AttrStmtList).(int64)
	if !ok || offset < 0 || offset > int64(len(d.lineSection)) || !lineCountsFit(d.lineSection[offset:], d.order) {
		return
	}
	reader, err := d.data.LineReader(root)
	if reader == nil || err != nil {
		return
	}
	dir, _ := root.Val(dwarf.AttrCompDir).(string)
	paths := map[*dwarf.LineFile]string{}
	for _, file := range reader.Files() {
		paths[file] = sourcePath(dir, file)
		t.files = append(t.files, paths[file])
	}
	var row dwarf.LineEntry
	var sequenceStart uint64
	for last := (dwarf.LineEntry{EndSequence: true}); reader.Next(&row) == nil; last = row {
		if last.EndSequence {
			sequenceStart = row.Address
		} else if sequenceStart != discarded {
			t.rows.add(last.Address, row.Address, place{paths[last.File], last.Line})
		}
	}
}

// sourcePath completes the paths that debug/dwarf leaves relative in DWARF 5.
func sourcePath(compilationDir string, file *dwarf.LineFile) string {
	switch {
	case file == nil:
		return ""
	case filepath.IsAbs(file.Name) || !filepath.IsAbs(compilationDir):
		return file.Name
	}
	return filepath.Join(compilationDir, file.Name)
}

// callPlace returns where an inlined call stands in its caller.
func (t *lineTable) callPlace(inlined *dwarf.Entry) place {
	file, ok := inlined.Val(dwarf.AttrCallFile).(int64)
	if !ok || file < 0 || file >= int64(len(t.files)) {
		return place{}
	}
	line, _ := inlined.Val(dwarf.AttrCallLine).(int64)
	return place{t.files[file], int(line)}
}
