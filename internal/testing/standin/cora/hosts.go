package cora

import "kartotek/internal/testing/standin/cora/data"

// RequireHostRecord has each binary link back to its record, as today's definitions do and the starting ones do not.
func (s *Server) RequireHostRecord() {
	link := data.NewGroup("metadata", data.NewAtomic("nameInData", "hostRecord"),
		data.NewGroup("recordInfo", data.NewAtomic("id", "hostRecordLink"), data.NewLink("type", "recordType", "metadata")))
	link.Attributes = map[string]string{"type": "anyTypeRecordLink"}
	s.Put(Record{"metadata", "hostRecordLink", link})
	s.addToBinaries("hostRecordLink", "1")
}

// GiveBinariesATrash lets binaries go in the trash. It needs the starting definitions.
func (s *Server) GiveBinariesATrash() {
	recordType, _ := s.Get("recordType", "binary")
	recordType.Data.Set(data.NewAtomic("useTrashBin", "true"))
	s.Put(recordType)
	s.addToBinaries("trashBinCollectionVar", "0")
}

// addToBinaries defines one more child of a binary's recordInfo.
func (s *Server) addToBinaries(child, repeatMin string) {
	binary, _ := s.Get("validationType", "genericBinary")
	var changed []Record
	for _, role := range []string{"newMetadataId", "metadataId"} {
		root, _ := s.Get("metadata", binary.Data.Target(role).ID)
		for _, reference := range root.Data.Child("childReferences").Children {
			info, _ := s.Get("metadata", reference.Target("ref").ID)
			if info.Data.Text("nameInData") != "recordInfo" {
				continue
			}
			added := data.NewGroup("childReference",
				data.NewLink("ref", "metadata", child), data.NewAtomic("repeatMin", repeatMin), data.NewAtomic("repeatMax", "1"))
			references := info.Data.Child("childReferences")
			references.Children = append(references.Children, added.Repeat(child))
			changed = append(changed, info)
		}
	}
	s.Put(changed...)
}
