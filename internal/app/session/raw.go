package session

import "kartotek/client"

// Raw is client.RawReader's for any repository.
func (s *Session) Raw(r client.Record) (form, text string) {
	if reader, reads := s.Repository.(client.RawReader); reads {
		return reader.Raw(r)
	}
	return "", ""
}
