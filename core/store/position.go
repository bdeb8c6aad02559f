package store

import (
	"tenure/core/layout"
	"tenure/core/mem"
)

// Finding an entry by its position among the live ones, with the help of Shared.Bookmark.

// maxSearch is how many entries are passed before it is better to compact.
const maxSearch = 256

// keepBookmark gives the entry at a bookmark. A small table needs none, and leaves it to the large one that
// the host may be going through meanwhile.
func (s *Store) keepBookmark(at layout.Bookmark) *layout.Property {
	if tableAt(at.Table).Used > maxSearch || s.Bookmark.Table == at.Table {
		s.Bookmark = at
	}
	return entryAt(at.Table, uint32(at.Index))
}

func liveAt(at layout.Bookmark) int64 { return int64(min(entryAt(at.Table, uint32(at.Index)).Key, 1)) }

// TableEntryAt gives the entry at a position that is less than TableLen.
//
//translate:outline
func (s *Store) TableEntryAt(owner Val, place *mem.Addr, position int64) *layout.Property {
	if t := tableAt(*place); position > 0 && t.Used-t.First != t.Live {
		at := s.Bookmark
		if at.Table != *place {
			at = layout.Bookmark{Table: *place, Index: int64(t.First)}
		}
		for range maxSearch {
			switch {
			case at.Position > position:
				at.Index--
				at.Position -= liveAt(at)
			case at.Position < position || liveAt(at) == 0:
				at.Position += liveAt(at)
				at.Index++
			default:
				return s.keepBookmark(at)
			}
		}
		if !s.Compact(owner, place) {
			return nil
		}
	}
	return s.keepBookmark(layout.Bookmark{Table: *place, Index: int64(tableAt(*place).First) + position, Position: position})
}
