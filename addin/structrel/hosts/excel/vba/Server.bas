' The line to Python. The DLL of xlwings (BSD licence, Zoomer Analytics) starts one process, starts it again if
' it has died, and ends it with Excel. The command is fixed here, so no workbook has a say in what is run.
Option Explicit
Option Private Module

#If Win64 Then
Private Const DllName As String = "xlwings64-{{ xlwings_version }}.dll"
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-{{ xlwings_version }}.dll" (ByRef Result As Variant, Optional ByVal Config As String = "", Optional ByVal mode As Long = 1) As Long
#Else
Private Const DllName As String = "xlwings32-{{ xlwings_version }}.dll"
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-{{ xlwings_version }}.dll" (ByRef Result As Variant, Optional ByVal Config As String = "", Optional ByVal mode As Long = 1) As Long
#End If
Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal fileName As LongPtr) As LongPtr
Private Declare PtrSafe Function CoRegisterMessageFilter Lib "ole32" (ByVal newFilter As LongPtr, ByRef oldFilter As LongPtr) As Long

Private library As LongPtr

' Without its message filter, Excel does not keep asking about an OLE action that takes over a minute.
Public Function AskPython(ByVal functionName As String, ByVal request As Variant) As Variant
    Dim python As Object, ownFilter As LongPtr, noFilter As LongPtr, number As Long, reason As String
    Set python = PythonServer()
    CoRegisterMessageFilter 0, ownFilter
    On Error Resume Next
    AskPython = python.CallUDF("{{ udf_module }}", functionName, request)
    number = Err.Number
    reason = Err.Description
    On Error GoTo 0
    CoRegisterMessageFilter ownFilter, noFilter
    If number <> 0 Then Err.Raise 1000, , reason
End Function

Private Function PythonServer() As Object
    Dim dllPath As String, found As Variant
    dllPath = {{ dll_folder | literal }} & "\" & DllName
    If library = 0 Then library = LoadLibraryW(StrPtr(dllPath))
    If library = 0 Then Err.Raise 1000, , dllPath & " is missing."
    If XLPyDLLActivateAuto(found, {{ command | literal }}, 1) <> 0 Then Err.Raise 1000, , found
    Set PythonServer = found
End Function
