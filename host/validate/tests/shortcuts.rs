//! Rules that are written at random from what shortcuts can do, against the evaluator that has no shortcuts.
#![allow(clippy::unwrap_used)]

mod common;

use common::{broken, model};
use proptest::prelude::*;
use proptest::sample::select;
use stepform_validate::{Evaluator, Options};

const DECLARATIONS: &str = "
    TYPE size = REAL; END_TYPE;
    TYPE tint = ENUMERATION OF (red, green); END_TYPE;
    TYPE either = SELECT (size, item); END_TYPE;
    ENTITY item;
      n : OPTIONAL INTEGER; x : OPTIONAL size; name : OPTIONAL STRING; hue : OPTIONAL tint; sure : OPTIONAL LOGICAL;
      next : OPTIONAL item; some : OPTIONAL either; numbers : OPTIONAL LIST OF INTEGER; others : OPTIONAL SET OF item;
      rows : OPTIONAL LIST OF LIST OF INTEGER; cells : OPTIONAL ARRAY [2:3] OF INTEGER;
    DERIVE
      count : INTEGER := HIINDEX(numbers); last : INTEGER := HIINDEX(cells); once : SET OF INTEGER := numbers;
    INVERSE
      before : SET OF item FOR next; holders : BAG OF item FOR others;
    END_ENTITY;
    ENTITY special SUBTYPE OF (item); DERIVE SELF\\item.n : INTEGER := count + 1; END_ENTITY;
    FUNCTION as_set(all : AGGREGATE OF GENERIC) : SET OF GENERIC;
      LOCAL found : SET OF GENERIC := []; kept : BAG OF GENERIC; END_LOCAL;
      REPEAT i := LOINDEX(all) TO HIINDEX(all); kept := found; found := found + all[i]; END_REPEAT;
      IF SIZEOF(kept + 7) > 3 THEN RETURN (kept); END_IF;
      RETURN (found);
    END_FUNCTION;
    FUNCTION as_list(all : SET OF GENERIC) : LIST OF GENERIC; RETURN (all); END_FUNCTION;
    FUNCTION sum(all : LIST OF NUMBER) : NUMBER;
      LOCAL total : NUMBER := 0; END_LOCAL;
      REPEAT i := 1 TO SIZEOF(all);
        IF all[i] = 1 THEN SKIP; END_IF;
        IF all[i] > 2 THEN ESCAPE; ELSE total := total + all[i]; END_IF;
      END_REPEAT;
      RETURN (total);
    END_FUNCTION;
    FUNCTION walk(all : LIST OF item) : INTEGER;
      LOCAL total : INTEGER := 0; END_LOCAL;
      REPEAT i := 1 TO SIZEOF(all); REPEAT j := 1 TO 2; total := total + NVL(all[i].n, -j); END_REPEAT; END_REPEAT;
      RETURN (total);
    END_FUNCTION;
    FUNCTION rank(one : GENERIC) : INTEGER;
      CASE one OF 1, 'a' : RETURN (1); red : RETURN (2); TRUE : ; 2.0 : BEGIN RETURN (3); END; OTHERWISE : RETURN (0); END_CASE;
    END_FUNCTION;";

/// Some values are unset, ill-typed or repeated in a set. #1 and #2 are equal in value.
const RECORDS: &str = "
    #1=PROBE(1,2.,'a',.RED.,.T.,#3,SIZE(1.),(1,2,2),(#3,#4),((1),(2,3)),(1,2));
    #2=PROBE(1,2.,'a',.RED.,.T.,#3,SIZE(1.),(1,2,2),(#3,#4),((1),(2,3)),(1,2));
    #3=PROBE($,$,$,$,$,$,$,$,$,$,$);
    #4=PROBE(2,-1,'',.GREEN.,.U.,#5,#1,(),(#1,#1,#2),(()),(3,$));
    #5=(ITEM(*,0.5,'A',.BLUE.,.F.,#1,#9,(2,$,'x',3,1),(#5),$,$)PROBE()SPECIAL());
    #6=PROBE('x',#1,3,1,(),#7,2.,5,#1,(1),(1,2));
    #7=UNHEARD_OF(#6);";

const SCALARS: &str =
    "?; 0; 1; 2; 2.0; -0.5; 9223372036854775807; 'a'; 'A'; red; TRUE; FALSE; UNKNOWN; n; x; name; hue;
    sure; some; count; last; SELF; next; next.n; next.next; SELF\\special; SELF\\special.n";
const AGGREGATES: &str =
    "numbers; others; rows; cells; once; before; holders; next.numbers; next.others; []; [1, 2, 2];
    ['a', red]; USEDIN(SELF, ''); USEDIN(next, 'S.ITEM.OTHERS')";

/// `@` and `%` stand for operands.
const FORMS: &str = "NOT @; -@; ABS(@); EXISTS(@); SIZEOF(@); HIINDEX(@); LOINDEX(@); as_set(@); as_list(@); sum(@);
    rank(@); [@]; NVL(@, ?).n; NVL(@, ?).numbers; NVL(@, ?)[1]; NVL(@, ?)[2]; 'S.SPECIAL' IN TYPEOF(@);
    'S.EITHER' IN TYPEOF(@); 'S.SIZE' IN TYPEOF(@); SIZEOF(['S.ITEM', 'S.SPECIAL'] * TYPEOF(@));
    @ = %; @ <> %; @ :=: %; @ :<>: %; @ < %; @ <= %; @ > %; @ >= %; @ + %; @ + % + @; @ - %; @ * %; @ / %; @ MOD %;
    @ AND %; @ OR %; @ XOR %; @ IN %; NVL(@, %); [@, %]; NVL(@, ?)[%]; {0 < @ <= %}; QUERY(one <* @ | one <> %);
    SIZEOF(QUERY(one <* @ | one :=: %)); QUERY(outer <* @ | SIZEOF(QUERY(one <* % | one <> outer.others[1].n)) > 0);
    walk(@)";

fn one_of(list: &str) -> impl Strategy<Value = String> + use<> {
    select(list.split(';').map(|one| format!("({})", one.trim())).collect::<Vec<_>>())
}

fn expression() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![one_of(SCALARS), one_of(AGGREGATES)];
    leaf.prop_recursive(3, 8, 2, |inner| {
        (one_of(FORMS), inner.clone(), inner)
            .prop_map(|(form, one, other)| form.replace('@', &one).replace('%', &other))
    })
}

/// The machine would put a wrong FALSE of a WHERE rule right, so each test is also made the other way round, and in a query.
fn schema_with(expressions: &[String]) -> String {
    let forms = ["@", "EXISTS(@)", "@ = 0", "@ = 1", "@ > 1", "SIZEOF(@) = 1", "SIZEOF(@) > 2", "SIZEOF(@ + 2) > 2"];
    let (mut derived, mut own, mut global) = (String::new(), String::new(), String::new());
    for (number, test) in expressions.iter().flat_map(|one| forms.map(|form| form.replace('@', one))).enumerate() {
        derived += &format!("test{number} : LOGICAL := {test};");
        own += &format!("{test}; NOT ({test});");
        global += &format!("SIZEOF(QUERY(each <* probe | each.test{number})) = 0;");
    }
    format!(
        "{DECLARATIONS} ENTITY probe SUBTYPE OF (item); DERIVE {derived} WHERE {own} END_ENTITY;
         RULE all FOR (probe); WHERE {global} END_RULE;"
    )
}

fn assert_same(expressions: &[String]) {
    let model = model(&schema_with(expressions), RECORDS);
    let [quick, plain] = [Evaluator::new(&model), Evaluator::plain(&model)].map(|one| one.check(&Options::default()));
    assert_eq!((quick.counts, broken(&quick)), (plain.counts, broken(&plain)));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: proptest::test_runner::RngSeed::Fixed(17), failure_persistence: None, ..Default::default() })]

    #[test]
    fn shortcuts_equal_plain_evaluation(expressions in prop::collection::vec(expression(), 1..30)) {
        assert_same(&expressions);
    }
}

/// Chance seldom brings these together.
#[test]
fn each_form_equals_plain_evaluation_on_telling_operands() {
    for (one, other) in [("others", "others[3]"), ("others[1]", "others[3]"), ("numbers", "once"), ("n", "x")] {
        let filled = |form: &str| format!("({})", form.replace('@', one).replace('%', other));
        assert_same(&FORMS.split(';').map(filled).collect::<Vec<_>>());
    }
}

#[test]
fn what_is_too_long_or_too_deep_for_a_shortcut_is_still_evaluated() {
    let schema = format!(
        "ENTITY row; numbers : LIST OF INTEGER; name : STRING; WHERE
           long : SIZEOF(QUERY(one <* numbers | one = 7)) = 0;
           deep : down(SIZEOF(numbers) DIV 10) < 100;
           high : 1{} + SIZEOF(numbers) < 500;
           wide : name <> name + 'x';
         END_ENTITY;
         FUNCTION down(n : INTEGER) : INTEGER; IF n = 0 THEN RETURN (0); END_IF; RETURN (down(n - 1) + 1); END_FUNCTION;",
        " + 1".repeat(60)
    );
    let model = model(&schema, &format!("#1=ROW((1),'');#2=ROW(({}7),'{}');", "1,".repeat(2000), "a".repeat(20_000)));
    let verdict = Evaluator::new(&model).check(&Options::default());
    assert_eq!(broken(&verdict), ["row.long", "row.deep", "row.high"].map(|rule| (Some(2), rule)));
    assert_eq!(verdict.counts.passed, 5);
}

#[test]
fn an_attribute_that_is_its_own_size_is_a_cycle() {
    let schema = "ENTITY a; n : INTEGER; WHERE positive : n > 0; END_ENTITY;
        ENTITY b SUBTYPE OF (a); DERIVE SELF\\a.n : INTEGER := SIZEOF(n); END_ENTITY;";
    assert_eq!(Evaluator::new(&model(schema, "#1=B(*);")).check(&Options::default()).counts.not_evaluated, 1);
}
