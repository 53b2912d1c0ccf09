package schema

import (
	"errors"
	"slices"

	"kartotek/internal/record"
)

// NextFile is the empty slot in which to link one more file, or nil if the type has no place for one.
func (t *Type) NextFile(content *record.Node) *Slot {
	for _, entry := range t.Outline() {
		if entry.Field.Link == nil || !entry.Field.Link.ToFile {
			continue
		}
		if slot := t.Bind(content).vacancy(entry.Path); slot != nil && slot.Node == nil && slot.Locked() == "" {
			return slot
		}
	}
	return nil
}

// vacancy follows an outline's path: into the last repeat of each list but the innermost, and a new one of that.
func (s *Slot) vacancy(path record.Path) *Slot {
	for i, segment := range path {
		switch {
		case segment != record.Every:
			s = s.Nearest(record.Path{segment})
		case s.Len() > 0 && slices.Contains(path[i+1:], record.Every):
			s = s.Repeat(s.Len() - 1)
		case s.IsFull():
			return nil
		default:
			s = s.Repeat(s.Len())
		}
	}
	return s
}

// ErrNoPlaceForFile is an attempt to attach a file to a record that cannot link to one more.
var ErrNoPlaceForFile = errors.New("this type of record has no place for a file, or no more")

// Attach links a file from a record, and says where. A required choice above
// the link is filled in if the file's media type is among its values.
func (t *Type) Attach(content *record.Node, fileID, mediaType string) (*record.Node, record.Path, error) {
	slot := t.NextFile(content)
	if slot == nil {
		return nil, nil, ErrNoPlaceForFile
	}
	link, err := slot.Field.Link.Codec.Store(fileID)
	if err != nil {
		return nil, nil, err
	}
	content, path := slot.Set(link), slot.Path()
	for above := t.Bind(content).Nearest(path).Parent; above != nil; above = above.Parent {
		for _, member := range above.Children() {
			if option, listed := member.Field.option(record.NewString(mediaType)); listed && member.Node == nil && member.Field.Required {
				return member.Set(option.Value), path, nil
			}
		}
	}
	return content, path, nil
}

// Detach removes the links to a file, each with the groups that were there only to hold it.
func (t *Type) Detach(content *record.Node, fileID string) *record.Node {
	for _, link := range slices.Backward(t.Links(content)) {
		if link.Target() != fileID {
			continue
		}
		slot := t.Bind(content).Nearest(link.Path())
		for slot.Parent.Parent != nil && (slot.Field.Required || slot.IsRepeat() && slot.Parent.Len() == 1) {
			slot = slot.Parent
		}
		content = slot.Remove()
	}
	return content
}

func (t *Type) withoutFiles(content *record.Node) *record.Node {
	for _, link := range t.Links(content) {
		if link.Field.Link.ToFile {
			content = t.Detach(content, link.Target())
		}
	}
	return content
}
