' The category and help of each function in the function wizard.
Option Explicit
Option Private Module

Private isDescribed As Boolean

' Excel refuses MacroOptions while no workbook is visible, so this is tried until it succeeds.
Public Sub DescribeFunctions()
    Dim help() As String
    If isDescribed Then Exit Sub
    On Error GoTo NotYet
{% for function in functions %}
{% if function.arguments %}
    ReDim help(1 To {{ function.arguments | length }})
{% for argument in function.arguments %}
    help({{ loop.index }}) = {{ argument.help | shortened | literal }}
{% endfor %}
{% endif %}
    Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!{{ function.name }}", Description:={{ function.help | shortened | literal }}, Category:="Structrel"{{ ", ArgumentDescriptions:=help" if function.arguments }}
{% endfor %}
    isDescribed = True
NotYet:
    ThisWorkbook.Saved = True
End Sub
