package xmlscan

import "strings"

var isInName = func() (table [256]bool) {
	for b := range table {
		table[b] = b >= 0x80 || 'a' <= b|0x20 && b|0x20 <= 'z' || '0' <= b && b <= '9' || strings.IndexByte("_:.-", byte(b)) >= 0
	}
	return table
}()

func nameLength(source string) int {
	for i := range len(source) {
		if !isInName[source[i]] {
			return i
		}
	}
	return len(source)
}

func (s *Scanner) name() string {
	start := s.at
	s.at += nameLength(s.source[start:])
	return s.source[start:s.at]
}

// peek passes over white space and gives the next byte, or 0 at the end.
func (s *Scanner) peek() byte {
	for ; s.at < len(s.source); s.at++ {
		if b := s.source[s.at]; b > ' ' {
			return b
		}
	}
	return 0
}

func (s *Scanner) startTag() Kind {
	s.tagAt, s.at, s.attrs = s.at, s.at+len("<"), s.attrs[:0]
	name := s.name()
	if name == "" {
		return s.fail("a < that starts no tag")
	}
	s.open = append(s.open, element{name, len(s.bindings)})
	if len(s.open) > MaxDepth {
		s.Refuse("elements nested more than %d deep", MaxDepth)
	}
	for !s.isDone {
		switch next := s.peek(); {
		case next == '>':
			s.at++
			return Start
		case next == '/' && strings.HasPrefix(s.source[s.at:], "/>"):
			s.at, s.isEmptyTag = s.at+len("/>"), true
			return Start
		case !s.attribute():
			s.fail("a broken tag of %s", shown(name))
		case len(s.attrs) > MaxAttrs || len(s.bindings) > MaxAttrs:
			s.Refuse("more than %d attributes or namespaces for one element", MaxAttrs)
		}
	}
	return Done
}

var attrSpaces = strings.NewReplacer("\r\n", " ", "\r", " ", "\n", " ", "\t", " ")

func (s *Scanner) attribute() bool {
	name := s.name()
	if name == "" || s.peek() != '=' {
		return false
	}
	s.at++
	quote := s.peek()
	if quote != '"' && quote != '\'' {
		return false
	}
	rest := s.source[s.at+1:]
	length := strings.IndexByte(rest, quote)
	if length < 0 || strings.IndexByte(rest[:length], '<') >= 0 {
		return false
	}
	s.at += length + len(`""`)
	value := rest[:length]
	if s.hasReturns || strings.IndexByte(value, '\n') >= 0 || strings.IndexByte(value, '\t') >= 0 {
		value = attrSpaces.Replace(value)
	}
	value = Unescape(value)
	if prefix, declares := strings.CutPrefix(name, "xmlns:"); declares && prefix != "" {
		s.bindings = append(s.bindings, Binding{prefix, value})
	} else if name == "xmlns" {
		s.bindings = append(s.bindings, Binding{"", value})
	} else {
		s.attrs = append(s.attrs, Attr{name, value})
	}
	return true
}

func (s *Scanner) endTag() Kind {
	if len(s.open) == 0 {
		return s.fail("an end tag before any start")
	}
	start, expected := s.at+len("</"), s.Name()
	if strings.HasPrefix(s.source[start:], expected) {
		s.at = start + len(expected)
		if s.peek() == '>' {
			s.at++
			return s.pop()
		}
	}
	s.at = start
	return s.fail("the end of %s where %s should end", shown(s.name()), shown(expected))
}
