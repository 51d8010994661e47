from foidls.analysis.settings import Settings
from tests.rules.harness import check, check_theory

ALL = Settings().updated({"extend-select": ["all"]})


def test_what_counts_as_using_a_symbol():
    check(
        """
        vocabulary V {
            Said
            Defined
            Asked
            Printed
            Unused
            //^^^^ hint[unused-symbol]
        }
        theory T:V { Said. { Defined. } }
        query Q:V { { : Asked } }
        procedure main() { print(V::Printed) }
        """,
        ALL,
    )


def test_a_vocabulary_without_a_theory_or_from_another_file_is_left_alone():
    words = "vocabulary V {\n    P\n    Q\n}\n"
    check(words, ALL)
    check('include "words.idp"\ntheory T:V { P. }', ALL, words=words)


def test_a_broken_sentence_may_be_the_use():
    check(
        """
        vocabulary V { p, q: () -> Bool }
        theory T:V {
            p().
            q() & .
            //  ^ error[syntax-error]
        }
        """,
        ALL,
    )


def test_two_definitions_of_one_symbol():
    check_theory(
        "P\nQ\nR",
        """
        { P <- Q. P <- R. }
        //^^^^^^^ related: the other definition
        { R. P <- ~Q. P <- R. }
        //   ^^^^^^^^ warning[defined-twice]: `P`
        """,
    )
