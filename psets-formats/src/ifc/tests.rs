use crate::testing::{faults, import, outline, warnings};

/// The first record is on line 2.
fn file(records: &str) -> String {
    format!("ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;\n{records}\nENDSEC;END-ISO-10303-21;")
}

#[test]
fn a_template_wins_over_what_the_model_would_suggest() {
    let import = import(file(
        "#1=IFCPROPERTYSETTEMPLATE('a',$,'A',$,.NOTDEFINED.,'IfcPump[PerformanceHistory], IfcValve/FAUCET',(#2,#3));
         #2=IFCSIMPLEPROPERTYTEMPLATE('b',$,'B',$,.P_LISTVALUE.,' IfcReal','',$,$,$,$,$);
         #3=IFCSIMPLEPROPERTYTEMPLATE('c',$,'C',$,.P_ENUMERATEDVALUE.,'IfcInteger',$,#4,$,$,$,$);
         #4=IFCPROPERTYENUMERATION('D',(IFCINTEGER(1)),$);
         #5=IFCPUMPTYPE('d',$,$,$,$,(#6,#7),$,$,$,$);
         #6=IFCPROPERTYSET('e',$,'A',$,(#8));
         #7=IFCPROPERTYSET('f',$,'E',$,(#8));
         #8=IFCPROPERTYSINGLEVALUE('F',$,IFCTEXT(''),$);",
    ));
    let expected = [
        "A: IfcPump IfcValve/FAUCET",
        "- B: list IfcReal",
        "- C: single IfcInteger",
        "E: IfcPumpType",
        "- F: single IfcText",
    ];
    assert_eq!(outline(&import), expected);
    assert_eq!(warnings(&import), ["f: line 4: C: it lists no items that are text, and is taken as a single value"]);
}

#[test]
fn all_faults_come_in_one_run() {
    let records = "#1=IFCPROPERTYSETTEMPLATE('a',$,'A',$,$,'IfcWall',(#2,#9));
        #2=IFCSIMPLEPROPERTYTEMPLATE('b',$,'B',$,.P_SINGLEVALUE.,'IfcLable',$,$,$,$,$,$);
        #3=IFCPROPERTYSETTEMPLATE('c',$,'C',$,$,'IfcWall',(#4));
        #4=IFCCOMPLEXPROPERTYTEMPLATE('d',$,'D',$,$,$,(#4,#4));";
    let expected = [
        "f: line 2: A: #9 is not a property template",
        "f: line 3: A.B: unknown data type \"IfcLable\"; did you mean IfcLabel?",
        "f: line 5: D: it is cyclic, or past the limit of 32 levels or 20000 properties",
    ];
    assert_eq!(faults(file(records)), expected);
}
