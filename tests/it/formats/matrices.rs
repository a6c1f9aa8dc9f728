//! Adjacency matrices, with and without names.

use super::cases::check;

#[test]
fn a_matrix_reads_the_same_however_it_is_named() {
    let star = "q with 3 & edges=3";
    let (zero, one) = ("0.000000000000000000e+00", "1.000000000000000000e+00");
    let saved = "0 1 0 0 / 1 0 1 1 / 0 1 0 0 / 0 1 0 0"
        .replace('0', "z")
        .replace('1', one)
        .replace('z', zero);
    check(&[
        ("p,q,r,s / 0,1,0,0 / 1,0,1,1 / 0,1,0,0 / 0,1,0,0", "", star),
        ("id1,id2,id3 / 0,1,0 / 1,0,1 / 0,1,0", "", "id2 with 2"),
        (",p,q,r,s / p,0,1,0,0 / q,1,0,1,1 / r,0,1,0,0 / s,0,1,0,0", "", star),
        ("Ties / name;p;q;r;s / q;1,5;;2;3 / p;;1,5;; / r;;2;; / s;;3;;", "", star),
        ("p q r s / p NA 1 0 NA / q 1 NA 1 1 / r 0 1 NA 0 / s NA 1 0 NA", "", star),
        ("p 0 1 0 0 / q 1 0 1 1 / r 0 1 0 0 / s 0 1 0 0", "", star),
        ("0 1 0 0 p / 1 0 1 1 q / 0 1 0 0 r / 0 1 0 0 s", "", star),
        ("p,q,r,s,name / 0,1,0,0,p / 1,0,1,1,q / 0,1,0,0,r / 0,1,0,0,s", "", star),
        ("p,q,r,s, / 1,0,1,1,q / 0,1,0,0,p / 0,1,0,0,r / 0,1,0,0,s", "", star),
        ("p,q,name,r,s / 0,1,p,0,0 / 1,0,q,1,1 / 0,1,r,0,0 / 0,1,s,0,0", "", star),
        (",p,q,r,s / ,0,1,0,0 / ,1,0,1,1 / ,0,1,0,0 / ,0,1,0,0", "", star),
        (",p,q,r,s,note / p,0,1,0,0,new / q,1,0,1,1, / r,0,1,0,0,left / s,0,1,0,0,", "", star),
        ("team,,p,q,r,s / red,p,0,1,0,0 / red,q,1,0,1,1 / tan,r,0,1,0,0 / tan,s,0,1,0,0", "", star),
        (",red,red,tan,tan / ,p,q,r,s / p,0,1,0,0 / q,1,0,1,1 / r,0,1,0,0 / s,0,1,0,0", "", star),
        ("Who,Ties,,, / ,p,q,r,s / p,0,1,0,0 / q,1,0,1,1 / r,0,1,0,0 / s,0,1,0,0", "", star),
        ("# p,q,r,s / 0,1,0,0 / 1,0,1,1 / 0,1,0,0 / 0,1,0,0", "", star),
        (",0,1,2 / 0,0,1,0 / 1,1,0,1 / 2,0,1,0", "", "1 with 2"),
        (",X7,X8,X9 / 7,0,1,0 / 8,1,0,1 / 9,0,1,0", "", "8 with 2"),
        ("0,1,2,3 / 0,1,0,0 / 1,0,1,1 / 0,1,0,0 / 0,1,0,0", "", "1 with 3"),
        (
            ", p, q, r, s, / p, 0, 1, 0, 0, / q, 1, 0, 1, 1, / r, 0, 1, 0, 0, / s, 0, 1, 0, 0,",
            "",
            star,
        ),
        (&saved, "", "2 with 3"),
        ("0.0 1.0 0.0 / 1.0 0.0 1.0 / 0.0 1.0 0.0", "", "2 with 2"),
    ]);
}

#[test]
fn its_values_tell_the_direction_and_the_weights() {
    let arcs = ",p,q,r / p,0,2,0 / q,0,0,4 / r,0,0,0";
    check(&[
        (arcs, "", "p with 3/2 & notes: from the row to the column"),
        (arcs, "--undirected", "q with 2"),
        (arcs, "--weighted", "p with 2/3"),
        (",p,q / p,0,2 / q,2,0", "--weighted --repeats sum", "p with 1/2"),
        (",gala,fair,expo / p,1,1,1 / q,1,0,0 / r,0,0,0 / s,0,0,1", "", "nodes=7 & p with 4"),
        ("1 0 1 / 0 0 1", "--format matrix", "nodes=5 & edges=3"),
    ]);
}

#[test]
fn a_doubtful_or_damaged_matrix_is_named() {
    check(&[
        ("0 1 2 / 1 0 3 / 2 3 0", "", "warns: --format matrix"),
        ("1 1 0 / 1 1 1 / 0 1 1", "", "warns: --format matrix"),
        ("p,q,r / 0,2,0 / 0,0,3 / 5,0,0", "", "warns: --format matrix"),
        ("0 1 2 / 1 0 3 / 2 3 0", "--format matrix", "nodes=3 & edges=3"),
        (",p,q,r / p,0,1,0 / q,1,0,1", "", "refused: cut off"),
        ("0 1 0 0 0 / 1 0 1 0 0 / 0 1 0 1 0 / 0 0 1 0 1", "", "refused: 5 columns but 4 rows"),
        (",p,q,r / p,0,1,0 / q,1,0,1 / r,0,1,0 / Total,1,2,1", "", "refused: totals"),
        (",p,q,r / p,0,1,0 / q,1,0,1 / r,0,yes,0", "", "refused: stdin:4: expected a number"),
        (",p,q,r / p,0,1,0 / q,1,0,1 / rr,0,1,0", "", r#"refused: without a row: ["r"]"#),
        (
            ",p,q,r,s / \"p / x\",0,1,0,0 / q,1,0,1,1 / r,0,1,0,0 / s,0,1,0,0",
            "",
            "refused: one line",
        ),
        ("from,to,p,q / p,x,0,1 / q,x,1,0", "", "x with 2 & warns: 0"),
        ("x y / y z", "--format matrix", "refused: expected a matrix"),
        ("1 2 7 10 / 2 3 8 20 / 3 4 9 30 / 1 4 9 40", "", "nodes=4 & 1 with 5/2"),
    ]);
}
