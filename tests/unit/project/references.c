// The ways in which models name files, and the things that only look like them.

#include "project/references.h"

#include "base/text.h"
#include "tests/unit/unit.h"

// `expected` has each reference as its kind and path, followed by "|".
static void expect_exactly(const char *text, const char *expected) {
    size_t size = strlen(text);
    char *unterminated = memory_new(size ? size : 1);
    for (size_t i = 0; i < size; i++)
        unterminated[i] = text[i];
    Buffer found = {0};
    references_scan((Slice){unterminated, size}, &found);
    for (size_t i = 0; i < found.size; i++)
        found.data[i] = found.data[i] ? found.data[i] : '|';
    assert_string_equal(buffer_string(&found), expected);
    buffer_free(&found);
    free(unterminated);
}

// At the very end of the text, and amid equations at every alignment of the vector loop.
static void expect(const char *text, const char *expected) {
    expect_exactly(text, expected);
    for (int shift = 0; shift < 16; shift++) {
        char *padded = string_format("%*sy = a/b + c/d + e/f;\n%s\nk = i/2 + (1 - delta)*k(-1);\n",
                                     shift, "", text);
        expect_exactly(padded, expected);
        free(padded);
    }
}

TEST(addpath_as_a_function) {
    expect("addpath('lib');", "dlib|");
    expect("addpath( '../Common' , \"more\", '-end' );", "d../Common|dmore|");
    expect("addpath(root, f(a, b), 'lib')", "dlib|");
    expect("addpath('a', ... the second:\n  'b')", "da|db|");
    expect("addpath('a:b;c')", "da|db|dc|");
    expect("addpath(genpath('./functions'), 'lib')", "t./functions|dlib|");
    expect("path(path, 'lib')", "dlib|");
}

TEST(addpath_as_a_command) {
    expect("addpath Functions/", "dFunctions/|");
    expect("addpath ../a 'my lib' -end; x = 1", "d../a|dmy lib|");
    expect("addpath lib % helpers\r", "dlib|");
}

TEST(computed_and_absolute_folders_are_left_out) {
    expect("addpath(folder)", "");
    expect("addpath(genpath(['./' name '_model']))", "");
    expect("addpath('C:\\dynare\\matlab'); addpath /usr/lib ~/lib", "");
}

TEST(quoted_paths) {
    expect("estimation(order=1, datafile='../us data/gdp', nobs=192);", "f../us data/gdp|");
    expect("x = csvread(\"data/x.csv\");", "fdata/x.csv|");
    expect("fileread('weights.json')", "fweights.json|");
    expect("load('..\\data\\x.mat')", "f../data/x.mat|");
    expect("load('o''neill/x')", "fo'neill/x|");
    expect("for f = {'a/x', 'a/y'}", "fa/x|fa/y|");
}

TEST(bare_paths) {
    expect("estimation(datafile=../x,mode_file = m/Output/m_mode);", "f../x|fm/Output/m_mode|");
    expect("load ../x", "f../x|");
    expect("load -ascii data/x.txt;", "fdata/x.txt|");
    expect("run scripts/plots", "fscripts/plots|");
}

TEST(paths_built_from_literals) {
    expect("file = fullfile('data', 'LONG.TXT');", "fdata/LONG.TXT|");
    expect("load(['..' filesep 'x.mat'])", "f../x.mat|");
    expect("load(strcat('data/', 'x'))", "fdata/x|");
    expect("addpath([pwd '/lib'], fullfile(pwd(), 'a', 'b'))", "d./lib|d./a/b|");
    expect("addpath(fullfile(fileparts(mfilename('fullpath')), 'lib'))", "d./lib|");
    expect("load(fullfile(root, 'data/x'))", "fdata/x|");
}

TEST(a_transpose_opens_no_string) {
    expect("x = a'/b';", "");
    expect("x = f(a)'/b.' + c''; load('d/e')", "fd/e|");
    expect("x = [a' 'd/e'];", "fd/e|");
}

TEST(comments_do_not_count) {
    expect("% addpath('a')\n// load b/c\n  # load d/e", "");
    expect("/* it's\naddpath('a') */ addpath('b')", "db|");
    expect("%{\naddpath('a')\n%}\naddpath('b')", "db|");
    expect("%{ no block\naddpath('a')\n%}", "da|");
    expect("// no /* block\naddpath('a') % */", "da|");
    expect("disp('100% /*'); addpath('a') % */", "da|");
    expect("@{\"\"}@#line \"../model/core.inc\" 3", "");
    expect("delete tmp/*\naddpath('a')", "da|");
}

TEST(other_strings_are_not_paths) {
    expect("var b $b/y$ (long_name='debt/GDP');\n[name='Euler eq. w/o habits']", "");
    expect("disp('Done.'); title('Output'); x = '0.5'; y = '.mat'; z = '';", "");
    expect("fprintf('Solving\\n'); sprintf('%d/%d'); t = '$\\alpha$'; u = 'http://a/b';", "");
    expect("estimation(datafile=gdp); load results", "");
}

TEST(each_reference_comes_once) {
    expect("load a/b\nload('a/b')\naddpath a/b", "fa/b|da/b|");
}

TEST(text_may_end_anywhere) {
    const char *text = "addpath(genpath(fullfile('a', ...\n['b' \"c\"]))) /* x */ %{\nfile = ...";
    for (size_t size = 0; size <= strlen(text); size++) {
        char *cut = slice_copy((Slice){text, size});
        expect_exactly(cut, strstr(cut, "])") ? "ta/bc|" : "");
        free(cut);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(addpath_as_a_function),
        cmocka_unit_test(addpath_as_a_command),
        cmocka_unit_test(computed_and_absolute_folders_are_left_out),
        cmocka_unit_test(quoted_paths),
        cmocka_unit_test(bare_paths),
        cmocka_unit_test(paths_built_from_literals),
        cmocka_unit_test(a_transpose_opens_no_string),
        cmocka_unit_test(comments_do_not_count),
        cmocka_unit_test(other_strings_are_not_paths),
        cmocka_unit_test(each_reference_comes_once),
        cmocka_unit_test(text_may_end_anywhere),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
