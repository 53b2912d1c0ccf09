package marc

import (
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// describeCases have fields, a line each, and a part of the description as JSON with ' for ".
var describeCases = [][2]string{
	{"245 14$a\u0098The \u009ccafe\u0301 :$ba history.$nPart 2,$pLater years /$cby A. Writer.", "'title':'The café','subtitle':'a history','part':'Part 2, Later years','responsibility':'by A. Writer'}"},
	{"245 10$a<<Der>> Weg$h[sound] =$bThe way ...\n246 3 $aWeg.", "'title':'Der Weg','subtitle':'The way ...','otherTitles':['Weg'],'other':[{'field':'245$h','label':'Medium','text':'[sound]'}]"},
	{"245 10$aLiving in the U.S.A.", "'Living in the U.S.A.'"},
	{"245 10$aThe 1960s.\n246 3 $aOne's.", "'The 1960s','otherTitles':['One's']"},
	{"LDR am a2200000 c\n245 10$aStop.", "'Stop.'"},
	{"100 1 $aWriter, Ann B.,$d1813-1901.$0(DE-588)123-X$0(DE-101)9$1http://viaf.org/viaf/77/", "{'family':'Writer','given':'Ann B.','born':'1813','died':'1901','roles':['aut'],'identifiers':[{'scheme':'gnd','value':'123-X'},{'scheme':'DE-101','value':'9'},{'scheme':'viaf','value':'77'}]}"},
	{"100 0 $aGustav$bIII,$cKing of Sweden,$dd. 1792.", "{'name':'Gustav','addition':'III, King of Sweden','died':'1792'"},
	{"700 1 $aReader, Bo,$cJr.,$d1970-$etranslator,$ebinder.", "'addition':'Jr.','born':'1970','roles':['trl','binder']"},
	{"700 1 $aReader, Bo.$eHrsg.$4http://id.loc.gov/vocabulary/relators/edt$0https://libris.kb.se/abc#it", "'given':'Bo','roles':['edt'],'identifiers':[{'scheme':'libris','value':'abc'}]"},
	{"700 1 $aOld, Bo,$dfl. 1500-1520.", "'given':'Bo'}],'other':[{'field':'700$d'"},
	{"700 12$aOld, Bo.$tPoems.", "{'kind':'book','other':[{'field':'700','label':'Related name or work','text':'Old, Bo. Poems.'}]}"},
	{"710 1 $aSweden$bArchives.$4pbl\n111 2 $aMeeting$n(3rd :$d1999 :$cLund)", "{'isOrganisation':true,'name':'Sweden. Archives','roles':['pbl']},{'isOrganisation':true,'name':'Meeting (3rd : 1999 : Lund)'"},
	{"250   $a2nd ed.\n300   $axii, 502 p. :$bill. ;$c24 cm.", "'edition':'2nd ed.','extent':'xii, 502 p.','dimensions':'24 cm'"},
	{"260   $a[Lund ;$aOslo] :$bPress & Co.,$c1970.", "'places':['Lund','Oslo'],'publishers':['Press \\u0026 Co.'],'issued':{'year':'1970'}"},
	{"260   $a[S.l. :$bs.n.,$cca. 1888]", "{'kind':'book','issued':{'year':'1888','text':'[ca. 1888]'}"},
	{"264  4$c©2019\n264  1$aLund :$bPress,$c2020", "'issued':{'year':'2020'},'other':[{'field':'264'"},
	{"260   $cfrüher\n260   $c1971", "'issued':{'year':'1971'},'other':[{'field':'260','label':'Imprint','text':'früher'}]"},
	{"260   $c[19--]-2006.", "'issued':{'text':'[19--]-2006'}"},
	{"260   $c1970-1975.", "{'year':'1970','endYear':'1975'}"},
	{"008 000000e19700814                    swe\n041 1 $asweeng$hger", "'issued':{'year':'1970','month':'08','day':'14'},'languages':['swe','eng'],'other':[{'field':'041$h'"},
	{"008 000000s1999\n260   $c5760 [1999]", "{'year':'1999','text':'5760 [1999]'}"},
	{"001 n1\n020   $a080442957x (pbk.) :$z123", "[{'scheme':'local','value':'n1'},{'scheme':'isbn','value':'080442957X'}],'other':[{'field':'020$z','label':'Wrong or cancelled ISBN'"},
	{"020   $z9780306406157", "{'kind':'book','other':[{'field':'020$z','label':'Wrong or cancelled ISBN'"},
	{"020   $a0 306 40615 2 25.00\n020   $a978-0-306-40615-7 2 vols\n022   $a0317-8471 1", "'0306406152'},{'scheme':'isbn','value':'978-0-306-40615-7'},{'scheme':'issn','value':'0317-8471'}"},
	{"024 7 $a10.1000/a$2doi\n856 40$uhttps://doi.org/10.1000/a\n856 42$uhttp://example.org/review", "'identifiers':[{'scheme':'doi','value':'10.1000/a'}],'other':[{'field':'856'"},
	{"650  0$aBees$zSweden$vMaps.\n600 17$aOld, Bo,$d1900-1980.$2sao", "[{'text':'Bees--Sweden--Maps','vocabulary':'lcsh'},{'kind':'person','text':'Old, Bo, 1900-1980','vocabulary':'sao'}]"},
	{"490 1 $aStudies ;$vv. 4\n830  0$aStudies ;$v4.", "'series':[{'title':'Studies','number':'v. 4'}]"},
	{"LDR aa\n773 0 $tJournal.$gVol. 24, no. 3 (1970), p. 12-19$x0317-8471", "{'kind':'article','host':{'title':'Journal','volume':'24','issue':'3','firstPage':'12','lastPage':'19','identifiers':[{'scheme':'issn'"},
	{"LDR aa\n773 0 $tBook$z0306406152", "'kind':'chapter'"},
	{"502   $aDiss.\n520   $aAbout bees.\n082 04$a595$223", "{'kind':'thesis','summary':'About bees.','notes':['Diss.'],'other':[{'field':'082','label':'Dewey number','text':'595 23'}]}"},
}

func TestDescriptions(t *testing.T) {
	for _, c := range describeCases {
		description, err := typed(strings.Split(c[0], "\n")...).Describe()
		encoded, _ := json.Marshal(description)
		if got := strings.ReplaceAll(string(encoded), `"`, "'"); err != nil || !strings.Contains(got, c[1]) {
			t.Errorf("%s\n got %s, %v\nwant %s", c[0], got, err, c[1])
		}
	}
}

func FuzzDescribe(f *testing.F) {
	for _, c := range describeCases {
		f.Add(c[0])
	}
	f.Fuzz(func(t *testing.T, fields string) {
		lines := slices.DeleteFunc(strings.Split(strings.ToValidUTF8(fields, "?"), "\n"), func(line string) bool {
			return len(line) < 4 || !isPrintableASCII(line[:4]) || strings.HasPrefix(line, "LDR") && len(line) > 22
		})
		record := typed(lines...)
		before := record.String()
		description, _ := record.Describe()
		checkTexts(t, reflect.ValueOf(description))
		if record.String() != before {
			t.Fatalf("describing changed the record to\n%s", record)
		}
	})
}
