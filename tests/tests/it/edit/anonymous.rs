//! An anonymised model tells of no person and no place, and keeps the rest.

use psets_ifc::Model;
use serde_json::json;

use crate::model::{file, text, values};

const RECORDS: &str = r"
    #1=IFCPERSON('ak','Kowalska','Anna',$,$,$,$,(#3));
    #2=IFCORGANIZATION($,'Nordic Timber Oy','Joiners',$,(#4));
    #3=IFCTELECOMADDRESS($,$,$,('+358 40 1234567'),$,$,('anna@nordic.example'),$,$);
    #4=IFCPOSTALADDRESS($,$,$,$,('Satamakatu 7'),$,'Helsinki',$,'00160','FI');
    #5=IFCSITE(G,$,'Plot at Satamakatu 7',$,$,#20,$,$,.ELEMENT.,(60,10,0),(24,57,0),12.,'091-8',#4);
    #6=IFCWALL(G,$,'Wall','Ask anna\X\40nordic.example',$,#23,$,'16@1.5',$); /* by Anna */
    #7=IFCPROPERTYSINGLEVALUE('Client Name',$,IFCLABEL('Harbour Trust'),$);
    #8=IFCPROPERTYSINGLEVALUE('Surveyor',$,IFCLABEL('Kowalska'),$);
    #9=IFCPROPERTYSINGLEVALUE('Room',$,IFCLABEL('00160'),$);
    #10=IFCPROPERTYSET(G,$,'Notes',$,(#7,#8,#9));
    #11=IFCRELDEFINESBYPROPERTIES(G,$,$,$,(#6),#10);
    #12=IFCDOCUMENTREFERENCE('C:\\Users\\akowalska\\plan.pdf',$,$,$,$);
    #13=IFCPROJECTEDCRS('EPSG:3879',$,$,$,$,$,$);
    #14=IFCMAPCONVERSION($,#13,25497000.,6672000.,0.,$,$,$);
    #20=IFCLOCALPLACEMENT($,#21);
    #21=IFCAXIS2PLACEMENT3D(#22,$,$);
    #22=IFCCARTESIANPOINT((497123.,672456.,0.));
    #23=IFCLOCALPLACEMENT(#20,#24);
    #24=IFCAXIS2PLACEMENT3D(#25,$,$);
    #25=IFCCARTESIANPOINT((2.,3.,0.));
    #26=IFCTEXTLITERAL('Drawn by Anna Kowalska, ANNA@nordic.example, al@west_wing.example, ANNA KOWALSKA, T12@150.Top, see /home/satama/a.pdf',#24,.LEFT.);";

#[test]
fn people_and_places_go_wherever_they_stand() {
    let header = r"HEADER;FILE_DESCRIPTION(('ViewDefinition [ReferenceView]'),'2;1');
FILE_NAME('D:\Harbour\a.ifc','2026-01-02T03:04:05',('Anna'),('Nordic'),'','','');";
    let model = Model::from_bytes(file("IFC4", RECORDS).replace("HEADER;", header)).unwrap();
    let (anonymous, report) = model.anonymised().unwrap();
    let written = text(&anonymous.edit());
    let secrets = [
        "anna",
        "kowalska",
        "nordic",
        "west_wing",
        "satama",
        "helsinki",
        "358",
        "harbour",
        "epsg",
        "497",
        "(60,",
        "091-8",
    ];
    assert_eq!(
        secrets.into_iter().filter(|it| written.to_lowercase().contains(it)).collect::<Vec<_>>(),
        [""; 0],
        "{written}"
    );
    for kept in [
        "[ReferenceView]",
        "2026-01-02T03:04:05",
        "'plan.pdf'",
        "'16@1.5'",
        "'Ask mail1'",
        "((2.,3.,0.))",
        "Plot at",
        "T12@150.Top, see a.pdf",
    ] {
        assert!(written.contains(kept), "{kept}\n{written}");
    }
    assert_eq!(
        values(&anonymous, 6),
        json!({"Notes.Client Name": null, "Notes.Surveyor": "anonymous", "Notes.Room": "00160"})
    );
    assert!(anonymous.warnings().is_empty());
    assert_eq!(report.removed().find(|(kind, _)| *kind == "organisations").unwrap().1, ["Nordic Timber Oy"]);
    assert!(report.remaining().contains(&("names and web addresses of documents", 1)));
}

#[test]
fn map_coordinates_that_cannot_be_removed_are_listed() {
    let model = Model::from_bytes(file("IFC4", &RECORDS.replace("PLACEMENT(#20,#24)", "PLACEMENT($,#24)"))).unwrap();
    let (_, report) = model.anonymised().unwrap();
    assert!(report.remaining().iter().any(|(kind, _)| kind.contains("map's coordinates")), "{report:?}");
}
