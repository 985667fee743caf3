"""Calls of every built-in function, with arguments drawn within the domain where other programs follow Excel."""

import random
import re

from openpyxl.utils import FORMULAE

# Columns A to F of the sheet Data. C to E are a database.
DATA = [
    [3, 1, "Kind", "Load", "Span", 45_000],
    [-1, 2, "beam", 12, 6, 45_200],
    [4.5, 3, "slab", 7.5, 4, 45_700],
    [1, 5, "beam", 20, 8, 46_000],
    [5, 5.5, "tie", 7.5, None, "Kind"],
    [9, 7.6, "beam", 9, 5, "beam"],
    [-2, 12, True, 3, 2, "Kind"],
    [6, 40, None, None, None, "tie"],
]

# In a call, x is any number, y a positive one, p a probability, k and n a small and a larger count, d a date, b a
# logical value, t a text, z a complex number and c a cell of any kind. r and s are two columns of numbers, w one of
# mixed cells, and m a block of numbers.
CALLS = {
    "x": "ABS INT SIGN EVEN ODD EXP SIN COS TAN COT SEC CSC ATAN ACOT SINH COSH TANH ASINH DEGREES RADIANS ERF ERFC "
    "NORMSDIST PHI GAUSS FISHERINV ISEVEN CEILING.MATH FLOOR.MATH",
    "y": "SQRT LN LOG10 GAMMA GAMMALN FACT SQRTPI",
    "p": "ASIN ACOS ATANH NORM.S.INV FISHER",
    "n": "FACTDOUBLE ROMAN DEC2BIN DEC2HEX DEC2OCT",
    "x,k": "ROUND ROUNDUP ROUNDDOWN TRUNC FIXED T.DIST.RT BESSELJ",
    "x,y": "MOD QUOTIENT ATAN2 CEILING.MATH FLOOR.MATH CEILING.PRECISE FLOOR.PRECISE GESTEP",
    "y,y": "POWER LOG MROUND FLOOR CEILING",
    "n,k": "COMBIN COMBINA PERMUT PERMUTATIONA GCD LCM MULTINOMIAL BITAND BITOR BITXOR BITLSHIFT BITRSHIFT ADDRESS",
    "100+k": "HEX2BIN OCT2BIN HEX2OCT OCT2HEX",
    "DEC2BIN(n)": "BIN2HEX BIN2OCT",
    "y,k": "CHISQ.DIST.RT T.DIST.2T",
    "p,k": "T.INV T.INV.2T CHISQ.INV CHISQ.INV.RT EFFECT NOMINAL",
    "y,k,b": "T.DIST CHISQ.DIST EXPON.DIST",
    "p,y,y": "NORM.INV LOGNORM.INV GAMMA.INV BETA.INV",
    "p,y,y,b": "NORM.DIST LOGNORM.DIST GAMMA.DIST BETA.DIST WEIBULL.DIST",
    "p,k,n": "F.INV F.INV.RT F.DIST.RT CONFIDENCE.NORM CONFIDENCE.T",
    "y,k,n,b": "F.DIST",
    "k,n,p,b": "BINOM.DIST NEGBINOM.DIST",
    "n,p,p": "BINOM.INV",
    "k,y,b": "POISSON.DIST",
    "k,5,n,40,b": "HYPGEOM.DIST",
    "r,x": "SUM SUMSQ PRODUCT MIN MAX AVERAGE MEDIAN STDEV STDEVP VAR VARP AVEDEV DEVSQ SKEW SKEW.P KURT COUNT COUNTA",
    "s": "GEOMEAN HARMEAN",
    "r,k": "LARGE SMALL QUARTILE INDEX Z.TEST",
    "r,p": "PERCENTILE TRIMMEAN",
    "r,s": "SLOPE INTERCEPT RSQ STEYX CORREL COVAR COVARIANCE.S SUMPRODUCT SUMXMY2 SUMX2MY2 F.TEST",
    "r,s,2,MIN(k,3)": "T.TEST",
    "x,r,s": "FORECAST",
    "n,s": "MATCH LOOKUP",
    "p,r": "NPV",
    'r,">"&x': "COUNTIF SUMIF",
    's,r,"<"&y,s,">=2"': "SUMIFS MAXIFS MINIFS",
    "p,n,y,x,b": "PV FV PMT",
    "p,k,n,y,x,b": "IPMT PPMT",
    "p,n,y,1,k,1": "CUMIPMT CUMPRINC",
    "p,k,n,y": "ISPMT",
    "100*n,y,n,k": "DB DDB SYD",
    "n,y,k": "SLN",
    "d": "YEAR MONTH DAY WEEKDAY ISOWEEKNUM",
    "d,n": "EDATE EOMONTH WORKDAY",
    "d,n,k": "WORKDAY.INTL",
    "d,d,k+10": "NETWORKDAYS.INTL",
    "d,d": "DAYS DAYS360 NETWORKDAYS YEARFRAC",
    "t": "LEN UPPER LOWER PROPER TRIM UNICODE",
    "t,k": "LEFT RIGHT REPT",
    "t,k,k": "MID",
    "t,k,k,t": "REPLACE",
    't,"a",t': "SUBSTITUTE CONCATENATE",
    'x*1000,"#,##0.0"': "TEXT",
    'x/1000,"0.00E+00"': "TEXT",
    'd+p,"yyyy-mm-dd hh"': "TEXT",
    "": "PI TRUE FALSE",
    "x ": "ACOT COTH CSCH SECH ERF.PRECISE ERFC.PRECISE ISODD",
    "1+y": "ACOSH ACOTH GAMMALN.PRECISE",
    "p ": "NORMSINV HOUR MINUTE SECOND",
    "x,b": "NORM.S.DIST",
    "x,y ": "ISO.CEILING",
    "x,x,y": "STANDARDIZE",
    "k,k": "DELTA",
    "y,k,n,s": "SERIESSUM",
    "n,y,y": "RRI",
    "p,y,10*y": "PDURATION",
    "p,s": "FVSCHEDULE",
    "p/10,-10*n,100+n": "NPER",
    "n,-20-y,100": "RATE",
    "Data!A2:A5*{9;1;1;1}": "IRR",
    "r,p,p": "MIRR",
    "p,Data!A2:A5,Data!F1:F4": "XNPV",
    "Data!A2:A5*{9;1;1;1},Data!F1:F4": "XIRR",
    "n,k+1,k": "BASE",
    "n&k,n+5": "DECIMAL",
    "DEC2BIN(n+k)": "BIN2DEC",
    "110+k": "HEX2DEC OCT2DEC",
    "ROMAN(n*n)": "ARABIC",
    "y,k ": "CHIDIST BESSELI BESSELK BESSELY",
    "p,k ": "CHIINV TINV",
    "y,k,2": "TDIST",
    "y,y,b": "EXPONDIST",
    "p,y,y ": "BETADIST BETAINV GAMMAINV LOGINV LOGNORMDIST NORMINV",
    "p,y,y,b ": "GAMMADIST NORMDIST WEIBULL",
    "p,k,n ": "FDIST FINV CONFIDENCE",
    "k,n,p,b ": "BINOMDIST",
    "k,n,p": "NEGBINOMDIST",
    "n,p,p ": "CRITBINOM",
    "k,y,b ": "POISSON",
    "k,5,n,40": "HYPGEOMDIST",
    "r,x ": "STDEV.P STDEV.S VAR.P VAR.S",
    "w,x": "AVERAGEA MAXA MINA STDEVA STDEVPA VARA VARPA",
    "Data!D2:D7": "MODE MODE.SNGL",
    "r,MIN(k,3)": "QUARTILE.EXC QUARTILE.INC ZTEST",
    "r,0.2+p/2": "PERCENTILE.EXC PERCENTILE.INC",
    "r,k+1,11": "PERCENTRANK PERCENTRANK.INC PERCENTRANK.EXC",
    "INDEX(r,k),r,b": "RANK RANK.AVG RANK.EQ",
    "r,s ": "COVARIANCE.P PEARSON SUMX2PY2 FTEST",
    "s,s+k": "CHISQ.TEST CHITEST",
    "r,s,1,MIN(k,3)": "TTEST",
    "x,r,s ": "FORECAST.LINEAR",
    "Data!B1:B3,{0.2;0.5;0.3},2,k+1": "PROB",
    'r,">"&-y,s': "AVERAGEIF",
    's,r,"<"&y,s,">=2" ': "AVERAGEIFS",
    'r,"<"&y,s,">=2"': "COUNTIFS",
    "w": "COUNTBLANK",
    "k*2,r": "SUBTOTAL",
    "k*2,6,r": "AGGREGATE",
    'Data!C1:E6,"Load",Data!F5:F6': "DAVERAGE DCOUNT DCOUNTA DMAX DMIN DPRODUCT DSTDEV DSTDEVP DSUM DVAR DVARP",
    'Data!C1:E6,"Load",Data!F7:F8': "DGET",
    "x>0,x>0,x>0": "AND OR XOR",
    "x>0": "NOT",
    "x>0,y,t": "IF",
    "x>0,y,x>0,t,TRUE,n": "IFS",
    "k,y,t,n,p": "CHOOSE",
    "k,1,y,2,t,n": "SWITCH",
    "IF(b,NA(),y),t": "IFERROR IFNA",
    "c": "ISBLANK ISLOGICAL ISNONTEXT ISNUMBER ISTEXT ISREF ISFORMULA T N TYPE",
    "CHOOSE(k,NA(),1/0,y,t)": "ISERR ISERROR ISNA",
    "m": "ROWS COLUMNS AREAS SHEET SHEETS",
    "c ": "ROW COLUMN",
    '"Data!A"&k': "INDIRECT",
    "Data!A1,k,1": "OFFSET",
    "k+0.5,Data!B1:D7,3,TRUE": "VLOOKUP",
    '"Load",Data!C1:E6,k+1,FALSE': "HLOOKUP",
    'y,s,r,"none",1': "XLOOKUP",
    "y+1,s,-1": "XMATCH",
    "Data!A1:B2*y": "MDETERM",
    "2000+n,n,2*n": "DATE",
    "n,3*n,k": "TIME",
    '"2026-0"&k&"-1"&k': "DATEVALUE",
    'n&":1"&k': "TIMEVALUE",
    'd,47100,CHOOSE(k,"Y","M","D","YM")': "DATEDIF",
    "60+n": "CHAR UNICHAR",
    "t ": "CODE",
    "t&CHAR(7)": "CLEAN",
    "t,t": "EXACT CONCAT HYPERLINK",
    '"a",t&"a",1': "FIND SEARCH",
    'n&".5"': "VALUE",
    'n&",5",",","."': "NUMBERVALUE",
    'y,"m","ft"': "CONVERT",
    "k,n": "COMPLEX",
    "z": "IMABS IMAGINARY IMARGUMENT IMCONJUGATE IMREAL",
    "z,z": "IMPRODUCT IMSUB IMSUM",
    'z,"1+i"': "IMDIV",
    "_xlpm.v,x,_xlpm.v*y": "LET",
    "S!A1": "FORMULATEXT",
}
TABLES = {
    "r,s": "LINEST TREND",
    "s,r": "LOGEST GROWTH",
    "r,Data!B1:B4": "FREQUENCY",
    "Data!A1:B2*y": "MINVERSE TRANSPOSE",
    "m,Data!A1:B2": "MMULT",
    "k": "MUNIT",
    "Data!D2:D7": "MODE.MULT UNIQUE",
    "k,k,x,y": "SEQUENCE",
    "m,r>-y": "FILTER",
    "m,1,-1": "SORT",
    "s,r ": "SORTBY",
}
"""Functions whose results are tables of numbers."""

NEWER_CALLS = {
    "d,k+10": "WEEKNUM",
    "n,p,k,5": "BINOM.DIST.RANGE",
    "CHOOSE(k,NA(),1/0,SQRT(-1),-t)": "ERROR.TYPE",
    '"-",b,w': "TEXTJOIN",
    '"a-b-c-d-e","-",k': "TEXTAFTER TEXTBEFORE",
    "y": "VALUETOTEXT",
    "Data!A1:B2": "ARRAYTOTEXT",
    "Data!A1:A2,r": "PERCENTOF",
    "x,r,_xlfn.LAMBDA(_xlpm.u,_xlpm.v,_xlpm.u*y+_xlpm.v)": "REDUCE",
}
NEWER_TABLES = {
    "m,k,-1": "TAKE DROP",
    "m,2,1,1": "CHOOSECOLS",
    "m,k,-1 ": "CHOOSEROWS",
    "m,9,3,x": "EXPAND",
    "r,s": "HSTACK VSTACK",
    "m,0,b": "TOCOL TOROW",
    "r,k+2,x": "WRAPCOLS WRAPROWS",
    'n&"-"&k&";"&k&"-"&n,"-",";"': "TEXTSPLIT",
    "Data!A1:B20": "TRIMRANGE",
    "m,_xlfn.LAMBDA(_xlpm.u,MAX(_xlpm.u)*y)": "BYCOL BYROW MAP",
    "k,k+1,_xlfn.LAMBDA(_xlpm.u,_xlpm.v,_xlpm.u*y+_xlpm.v)": "MAKEARRAY",
    "x,r,_xlfn.LAMBDA(_xlpm.u,_xlpm.v,_xlpm.u*y+_xlpm.v)": "SCAN",
}
"""LibreOffice 25.2 lacks these, or has rules of its own for them."""


def generated(calls, tables, seed=1):
    draw = random.Random(seed)
    arguments = {
        "x": lambda: f"({draw.uniform(-9, 9):.3f})",
        "y": lambda: f"{draw.uniform(0.3, 9):.2f}",
        "p": lambda: f"{draw.uniform(0.01, 0.99):.3f}",
        "k": lambda: str(draw.randint(1, 4)),
        "n": lambda: str(draw.randint(5, 20)),
        "d": lambda: str(draw.randint(44_000, 47_000)),
        "b": lambda: draw.choice(["TRUE", "FALSE"]),
        "t": lambda: draw.choice(['"main beam"', '" Słup  A "', '"a"']),
        "r": lambda: "Data!A1:A8",
        "s": lambda: "Data!B1:B8",
        "w": lambda: "Data!C4:D8",
        "m": lambda: "Data!A1:B8",
        "c": lambda: "Data!" + draw.choice(["A1", "C2", "C8"]),
        "z": lambda: f'"{draw.randint(1, 9)}{draw.choice("+-")}{draw.randint(2, 9)}i"',
    }

    def drawn(part):
        return arguments[part[0]]() if part[0] in arguments else part[0]

    for pattern, names in (*calls.items(), *tables.items()):
        for name in 4 * names.split():
            given = re.sub(r'"[^"]*"|\b[a-z]\b(?<![.]\w)', drawn, pattern.strip())
            prefix = "" if name in FORMULAE else "_xlfn._xlws." if name in ("FILTER", "SORT") else "_xlfn."
            call = f"{prefix}{name}({given})"
            yield name, f"={_fingerprint(call)}" if names is tables.get(pattern) else f"={call}"


def _fingerprint(table):
    """A number that depends on the table's shape, and on each value and its place."""
    return f"SUM({table}*SQRT(_xlfn.SEQUENCE(ROWS({table}),COLUMNS({table}))))+1000*ROWS({table})"


def arithmetic(seed=1):
    draw = random.Random(seed)
    for _ in range(200):
        terms = [
            draw.choice(["", "-"]) + f"{draw.uniform(0.3, 9):.2f}" + draw.choice(["", "", "%", "^2"]) for _ in range(5)
        ]
        yield "=" + "".join(term + draw.choice("+-*/") for term in terms) + "1" + draw.choice(["", ">2", "<=1"])
