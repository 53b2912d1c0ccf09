// Package searchcases has spellings that every search on this machine must find a record by.
package searchcases

// Case is one stored text.
type Case struct {
	Stored string
	// Found are queries that find this case and no other. Missed find none.
	Found, Missed []string
}

// All can be stored together, a record each.
var All = []Case{
	{
		Stored: "9789170012341 paperback",
		Found:  []string{"978-91-7001-234-1", "978 91 7001 234 1", "978‐91‐7001‐234‐1", "978-91-700", "978-91-7001-234-1 paper", "paperback 978-9170012341"},
		Missed: []string{"978-91-7001-234-2", "978-91-7001-234-1 bound", "978-91-700 paperback"},
	},
	{
		Stored: "ISBN-13 978-0-19-955501-7 1997",
		Found:  []string{"9780199555017", "978-0199555017", "978 0 19 955501 7", "9780199555017 1997", "1997 978-0199555017", "955501", "97801995"},
		Missed: []string{"9780199555018"},
	},
	{Stored: "ISBN 3 411 04013 X (bound)", Found: []string{"341104013x", "3-411-04013-X"}},
	{Stored: "2049–363X", Found: []string{"2049363X", "2049 363x"}},
	{Stored: "0317847X", Found: []string{"0317-847X", "0317 847 X"}},
	{Stored: "https://orcid.org/0000-0002-4711-008X", Found: []string{"000000024711008X", "0000 0002 4711 008X"}},
	{Stored: "0000\u00a00001\u00a02103\u00a05067", Found: []string{"0000000121035067"}},
	{Stored: "M-2600-0043-8", Found: []string{"M260000438"}},
	{Stored: "SEABC2400017", Found: []string{"SE-ABC-24-00017"}, Missed: []string{"SE-ABC"}},
	{Stored: "Rooms 4-5", Found: []string{"4 5 rooms"}, Missed: []string{"45"}},
	{Stored: "조선미술사를 읽다", Found: []string{"미술", "미술사", "조선 미술", "술", "읽다 미술사", "미수", "조선미술사를"}, Missed: []string{"술미", "미술관"}},
	{Stored: "현대 음악의 20세기에", Found: []string{"현대음악", "음악 현대", "20세기 음악", "세기", "에"}},
}
