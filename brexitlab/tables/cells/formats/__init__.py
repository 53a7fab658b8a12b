"""What each kind of workbook knows and calamine does not pass on.

calamine gives a blank for an error or for a formula that was never calculated, which would count as
zero, and 0.045 for a cell that shows 4.5%. It also allocates a sheet's whole extent. So `xlsx`,
`xlsb`, `xls` and `ods` each list such cells as they are shown, with the help of `common`.
"""
